namespace RcFirmware.Monitor.Tests;

/// <summary>Stands still until a test moves it, so that a slow machine makes no node stale.</summary>
internal sealed class TestClock : TimeProvider
{
    public static readonly DateTimeOffset Start = new(2026, 3, 14, 9, 26, 53, 589, TimeSpan.Zero);

    private long _elapsedTicks;
    private long _steppedTicks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    /// <summary>So long after the start, on a clock that has not stepped.</summary>
    public static Moment At(double second) => At(Start.AddSeconds(second));

    public static Moment At(DateTimeOffset time) => new(time, time);

    public override DateTimeOffset GetUtcNow() => Start.AddTicks(GetTimestamp() + Interlocked.Read(ref _steppedTicks));

    public override long GetTimestamp() => Interlocked.Read(ref _elapsedTicks);

    public void Advance(double seconds) => Interlocked.Add(ref _elapsedTicks, TimeSpan.FromSeconds(seconds).Ticks);

    /// <summary>Sets the date forward or back, as a time server does. No time passes.</summary>
    public void Step(TimeSpan by) => Interlocked.Add(ref _steppedTicks, by.Ticks);
}
