using RcFirmware.Core.Board;

namespace RcFirmware.Core.Tests.Board;

public sealed class SupervisorTests
{
    private const long DayMs = 86_400_000;
    private const long WrapMs = (1L << 32) * 10;

    private readonly Supervisor _supervisor = new(threads: 3, nodeId: 1);
    private long _uptimeMs;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_dead_or_stalled_thread_leads_to_a_reboot_in_two_minutes(int stalled)
    {
        int[] others = [.. Enumerable.Range(0, 3).Except([stalled])];

        Assert.Null(Run(600, 0, 1, 2));
        Assert.Null(Run(115, others));
        Assert.Equal("a thread has stopped", Run(10, others));
    }

    [Fact]
    public void A_thread_that_never_started_leads_to_a_reboot() => Assert.Equal("a thread has stopped", Run(125, 0, 1));

    // https://github.com/nanoframework/Home/issues/697
    [Fact]
    public void All_threads_frozen_together_are_no_reason_to_reboot()
    {
        Assert.Null(Run(10, 0, 1, 2));
        _uptimeMs += 600_000;
        Assert.Null(Run(10, 0, 1, 2));
    }

    // https://github.com/nanoframework/nf-interpreter/pull/1966
    [Fact]
    public void Uptime_jumping_backwards_leads_to_a_reboot_since_sleepers_may_never_wake()
    {
        Assert.Null(Run(10, 0, 1, 2));
        _uptimeMs = 0;
        Assert.Contains("wrap", Run(1, 0, 1, 2), StringComparison.Ordinal);
    }

    [Fact]
    public void Boards_reboot_one_at_a_time_after_a_year_and_before_the_tick_wraps()
    {
        long[] rebootsMs = [.. Enumerable.Range(1, 255).Select(id =>
        {
            var supervisor = new Supervisor(threads: 0, id);
            return Enumerable.Range(0, 500 * 48).Select(step => step * DayMs / 48)
                .First(uptimeMs => supervisor.Check(uptimeMs) is not null);
        })];

        Assert.All(rebootsMs, uptimeMs => Assert.InRange(uptimeMs, 366 * DayMs, WrapMs - DayMs));
        Assert.Distinct(rebootsMs);
    }

    private string Run(int seconds, params int[] alive)
    {
        for (int step = 0; step < seconds * 1000 / Signals.StepMs; step++)
        {
            if (_supervisor.Check(_uptimeMs += Signals.StepMs) is { } reason)
            {
                return reason;
            }

            Array.ForEach(alive, _supervisor.Beat);
        }

        return null;
    }
}
