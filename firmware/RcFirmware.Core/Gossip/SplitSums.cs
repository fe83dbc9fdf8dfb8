using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// Sums of which each node holds one M-th, once gossip has evened them out. Nothing is multiplied by M.
/// </summary>
internal sealed class SplitSums(int count) : SharedSums(count)
{
    public override int Scale => Weight;

    public override long Add(int sum, double units) => Values[sum] += Fixed.Bounded(units);
}
