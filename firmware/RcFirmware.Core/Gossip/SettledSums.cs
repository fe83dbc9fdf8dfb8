using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// Sums of which each node holds a whole copy. A sample enters one node multiplied by M, and that
/// spike would cross thresholds. So it enters a fresh lane, and settles into the judged lane a
/// share at a time, by when gossip has spread it. The judged lanes come first, then the fresh ones.
/// </summary>
internal sealed class SettledSums(int count, SumKind kind, double settling, Pace pace) : SharedSums(2 * count)
{
    private readonly long[] _atLastRollCall = new long[count];
    private readonly long[] _atRollCallBefore = new long[count];

    // The share that settles in one turn. It is 0 until the host shows that it takes turns.
    private double _step;

    public override long Add(int sum, double units)
    {
        long[] lanes = Values;
        long fresh = lanes[count + sum];

        // Evidence that gossip cannot spread waits. The thesis's rule, and a lone node, have nothing to wait for.
        double step = _step > 0 ? _step : settling;
        double share = step < 1 && Weight > 1 ? step * pace.Value : settling;
        long settled = (long)(fresh * share);
        lanes[count + sum] = fresh - settled + Fixed.Bounded(units * Weight);
        return lanes[sum] += settled;
    }

    /// <summary>
    /// A node that has just averaged with the owner of a spike holds half of it. Were a slot's share to settle
    /// there at once, it would be judged. So it settles in steps, and gossip evens out each before the next.
    /// </summary>
    public override void Turn(int turnsPerSlot)
    {
        if (Weight == 1)
        {
            return;
        }

        // To settle a share ρ in a slot takes a rate of −ln(1 − ρ). Its first two terms stay finite at ρ = 1.
        _step = settling * (1 + (settling / 2)) / turnsPerSlot;
        double share = _step * pace.Value;
        long[] lanes = Values;
        for (int sum = 0; sum < count; sum++)
        {
            long settled = (long)(lanes[count + sum] * share);
            long judged = lanes[sum] + settled;
            lanes[count + sum] -= settled;
            lanes[sum] = judged < 0 && kind == SumKind.Floored ? 0 : judged;
        }
    }

    public override void Restart(int sum, long value) =>
        Values[sum] = _atLastRollCall[sum] = _atRollCallBefore[sum] = value;

    public override void Convert(LinkTerms from, LinkTerms to)
    {
        base.Convert(from, to);
        LinkTerms.Convert(_atLastRollCall, from, to, Weight);
        LinkTerms.Convert(_atRollCallBefore, from, to, Weight);
    }

    public override void Reweigh(int weight)
    {
        for (int sum = 0; sum < count; sum++)
        {
            if (weight < Weight)
            {
                ScaleBack(sum, weight);
            }

            _atRollCallBefore[sum] = _atLastRollCall[sum];
            _atLastRollCall[sum] = Values[sum];
        }

        Weight = weight;
    }

    // Nodes missing from this roll call were last known alive in the one before. Samples since
    // then were multiplied by too large an M, and are scaled back; earlier evidence stands.
    private void ScaleBack(int sum, int weight)
    {
        long sound = _atRollCallBefore[sum];
        long scaled = sound + ((Values[sum] - sound) / Weight * weight);

        // A Page sum that has fallen since would be scaled upward, and an alarm that is over raised again.
        if (kind != SumKind.Floored || scaled < Values[sum])
        {
            Values[sum] = scaled;
        }

        Values[count + sum] = Values[count + sum] / Weight * weight;
    }
}
