namespace RcFirmware.Desktop;

/// <summary>
/// The reading of a sensor that reports only on change. It stands until the next report, or until it is stale.
/// Recordings and live sensors share this rule, so that a calibration on the one holds for the other.
/// </summary>
/// <param name="staleAfter">How long a report stands. See <see cref="UsualStaleAfter"/>.</param>
public sealed class HeldReading(TimeSpan staleAfter)
{
    private const int LeastSlotsHeld = 10;

    // Battery sensors commonly report once an hour even when nothing has changed.
    private static readonly TimeSpan TwoReportsMissed = TimeSpan.FromHours(2);

    private double _value = double.NaN;
    private TimeSpan _reportedAt;
    private Freshness _freshness = Freshness.Held;

    /// <summary>What applies unless the user says otherwise.</summary>
    public static TimeSpan UsualStaleAfter(TimeSpan slot) =>
        slot * LeastSlotsHeld > TwoReportsMissed ? slot * LeastSlotsHeld : TwoReportsMissed;

    /// <summary>Takes a report. A repeated value renews the hold, and NaN (unavailable) ends it.</summary>
    /// <param name="time">On any steady clock, the same as for <see cref="At"/>.</param>
    public void Set(TimeSpan time, double value, Freshness freshness = Freshness.New)
    {
        (_reportedAt, _value) = (time, value);
        _freshness = _freshness.Then(freshness);
    }

    /// <summary>Reads for one slot. Later slots find the same report held.</summary>
    public (double Value, Freshness Freshness) Take(TimeSpan time)
    {
        double value = At(time);
        if (double.IsNaN(value))
        {
            return (value, Freshness.New);
        }

        Freshness freshness = _freshness;
        _freshness = Freshness.Held;
        return (value, freshness);
    }

    /// <summary>What a slot at this time reads: the latest report, or NaN.</summary>
    public double At(TimeSpan time) => IsStale(time) ? double.NaN : _value;

    /// <summary>Whether a reading has lapsed through silence alone.</summary>
    public bool IsStale(TimeSpan time) => !double.IsNaN(_value) && time - _reportedAt > staleAfter;
}
