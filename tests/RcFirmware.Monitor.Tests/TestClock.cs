namespace RcFirmware.Monitor.Tests;

/// <summary>Stands still until a test moves it, so that a slow machine makes no node stale.</summary>
internal sealed class TestClock : TimeProvider
{
    public static readonly DateTimeOffset Start = new(2026, 3, 14, 9, 26, 53, 589, TimeSpan.Zero);

    private readonly List<(long DueTicks, ITimer Timer)> _timers = [];
    private long _elapsedTicks;
    private long _steppedTicks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    /// <summary>So long after the start, on a clock that has not stepped.</summary>
    public static Moment At(double second) => At(Start.AddSeconds(second));

    public static Moment At(DateTimeOffset time) => new(time, time);

    public override DateTimeOffset GetUtcNow() => Start.AddTicks(GetTimestamp() + Interlocked.Read(ref _steppedTicks));

    public override long GetTimestamp() => Interlocked.Read(ref _elapsedTicks);

    /// <summary>It fires once, soon after the clock has been moved past its time.</summary>
    public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
    {
        ITimer timer = base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        lock (_timers)
        {
            _timers.Add((GetTimestamp() + dueTime.Ticks, timer));
        }

        return timer;
    }

    public void Advance(double seconds)
    {
        long now = Interlocked.Add(ref _elapsedTicks, TimeSpan.FromSeconds(seconds).Ticks);
        lock (_timers)
        {
            _timers.FindAll(each => each.DueTicks <= now).ForEach(each => each.Timer.Change(TimeSpan.Zero, Timeout.InfiniteTimeSpan));
            _timers.RemoveAll(each => each.DueTicks <= now);
        }
    }

    /// <summary>Sets the date forward or back, as a time server does. No time passes.</summary>
    public void Step(TimeSpan by) => Interlocked.Add(ref _steppedTicks, by.Ticks);
}
