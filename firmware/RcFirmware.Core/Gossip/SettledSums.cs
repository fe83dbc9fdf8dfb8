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

    public override long Add(int sum, double units)
    {
        long[] lanes = Values;
        long fresh = lanes[count + sum];

        // Evidence that gossip cannot spread waits. The thesis's rule, and a lone node, have nothing to wait for.
        double share = settling < 1 && Weight > 1 ? settling * pace.Value : settling;
        long settled = (long)(fresh * share);
        lanes[count + sum] = fresh - settled + Fixed.Bounded(units * Weight);
        return lanes[sum] += settled;
    }

    public override void Restart(int sum, long value) =>
        Values[sum] = _atLastRollCall[sum] = _atRollCallBefore[sum] = value;

    public override void Convert(LinkTerms from, LinkTerms to)
    {
        base.Convert(from, to);
        LinkTerms.Convert(_atLastRollCall, from, to);
        LinkTerms.Convert(_atRollCallBefore, from, to);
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
