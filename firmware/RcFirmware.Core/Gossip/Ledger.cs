using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// All that two neighbours have handed each other in this round, lane by lane, as wrapping
/// totals. Frames carry totals and never increments, so a lost frame only delays a transfer
/// and a repeated one changes nothing.
/// </summary>
internal sealed class Ledger(int lanes)
{
    public readonly long[] Given = new long[lanes];
    public readonly long[] Taken = new long[lanes];

    /// <summary>What was given, as of the last transfer that the neighbour is known to have.</summary>
    public readonly long[] Delivered = new long[lanes];

    // Transfers are numbered modulo 256.
    public byte Transfers;
    public byte TransfersDelivered;
    public byte TransfersSeen;

    public void Clear()
    {
        Transfers = TransfersDelivered = TransfersSeen = 0;
        for (int lane = 0; lane < Given.Length; lane++)
        {
            Given[lane] = Taken[lane] = Delivered[lane] = Counter.FirstTotal;
        }
    }
}
