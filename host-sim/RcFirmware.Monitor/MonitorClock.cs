namespace RcFirmware.Monitor;

/// <summary>One instant, as two clocks read it.</summary>
/// <param name="Wall">The date and time, for people and for the history. It may step either way.</param>
/// <param name="Steady">The monotonic time, for intervals. It has meaning only within one run.</param>
internal readonly record struct Moment(DateTimeOffset Wall, DateTimeOffset Steady)
{
    /// <summary>The sum of the wall clock's steps in this run.</summary>
    public TimeSpan Stepped => Wall - Steady;

    public TimeSpan Since(Moment earlier) => Steady - earlier.Steady;

    /// <summary>When a steady time was, by the wall clock as it is now set. The default, for never, stays.</summary>
    public DateTimeOffset WallOf(DateTimeOffset steady) => steady == default ? default : steady + Stepped;

    /// <inheritdoc cref="WallOf(DateTimeOffset)"/>
    public DateTimeOffset? WallOf(DateTimeOffset? steady) => steady is { } known ? WallOf(known) : null;
}

/// <summary>
/// Reads the wall clock and the monotonic clock together. A machine with no clock battery starts with the wrong
/// date, and steps to the right one when it finds a time server. Safe from any thread.
/// </summary>
internal sealed class MonitorClock(TimeProvider source)
{
    // Less than this is taken for the time between reading the two clocks.
    private static readonly TimeSpan LeastStep = TimeSpan.FromMilliseconds(250);

    private readonly DateTimeOffset _start = source.GetUtcNow();
    private readonly long _startStamp = source.GetTimestamp();
    private readonly Lock _reading = new();
    private TimeSpan _stepped;

    public Moment Now
    {
        get
        {
            lock (_reading)
            {
                DateTimeOffset before = Steady();
                DateTimeOffset wall = source.GetUtcNow();
                DateTimeOffset after = Steady();
                if (wall - _stepped < before - LeastStep || wall - _stepped > after + LeastStep)
                {
                    _stepped = wall - after;
                }

                return new Moment(after + _stepped, after);
            }
        }
    }

    private DateTimeOffset Steady() => _start + source.GetElapsedTime(_startStamp);
}
