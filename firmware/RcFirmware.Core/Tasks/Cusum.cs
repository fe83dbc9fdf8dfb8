using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// Page's floor and threshold for one sum. During its alarm the sum is latched, and held under a ceiling until it
/// has fallen back to zero. That is the same test run backwards, so one long change gives one alarm.
/// </summary>
/// <param name="pauseFall">What one node takes off the sum in the longest pause that is still part of a change.</param>
/// <param name="leastCeiling">While the change goes on, chance takes the sum down so far once in eˣ slots.</param>
/// <param name="isPerNode">Whether the threshold is for each node that adds to the sum.</param>
internal sealed class Cusum(double threshold, double pauseFall, double leastCeiling, bool isPerNode)
{
    private readonly long _threshold = (long)(threshold * Fixed.One);

    public long Value;

    /// <summary>Its alarm has been raised, and the change may still be going on.</summary>
    public bool IsLatched;

    /// <summary>Takes the sum's new value, and says whether it calls for an alarm.</summary>
    /// <param name="alarmed">Whether that alarm stands already.</param>
    /// <param name="nodes">How many nodes add to the sum.</param>
    public bool Judge(long value, bool alarmed, int nodes)
    {
        // A ceiling that outlasted its alarm would hold the neighbours' sums down too, and hide the next change.
        if (value <= 0 || (IsLatched && !alarmed))
        {
            Reset();
            return false;
        }

        bool crossed = (isPerNode ? value / nodes : value) >= _threshold;
        Value = value;
        IsLatched |= crossed && alarmed;
        if (!IsLatched)
        {
            return crossed;
        }

        long ceiling = Ceiling(nodes);
        Value = value < ceiling ? value : ceiling;
        return false;
    }

    /// <summary>Takes over from a sum with another threshold, at the same share of it.</summary>
    public void Continue(Cusum earlier)
    {
        Value = Fixed.Bounded(earlier.Value * ((double)_threshold / earlier._threshold));
        IsLatched = earlier.IsLatched;
    }

    /// <summary>A latched sum as users see it, which is twice the threshold at its ceiling.</summary>
    public double LatchedValue(int nodes) => 2.0 * _threshold * (isPerNode ? nodes : 1) * Value / Ceiling(nodes);

    public void Latch(int nodes)
    {
        Value = Ceiling(nodes);
        IsLatched = true;
    }

    public void Reset()
    {
        Value = 0;
        IsLatched = false;
    }

    private long Ceiling(int nodes)
    {
        double quiet = nodes * pauseFall;
        return (long)(Maths.Max(quiet, Maths.Min(threshold, leastCeiling)) * Fixed.One);
    }
}
