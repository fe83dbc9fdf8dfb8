using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Gossip;

/// <summary>
/// All that two neighbours have handed each other in this round, lane by lane, as wrapping
/// totals. Frames carry totals and never increments, so a lost frame only delays a transfer
/// and a repeated one changes nothing.
/// </summary>
internal sealed class Ledger(int lanes)
{
    /// <summary>
    /// A total for each lane of what was given, then of what was taken, then of what was given as of the
    /// last transfer that the neighbour is known to have. One array takes less of the heap than three.
    /// </summary>
    public readonly long[] Totals = new long[3 * lanes];

    // Transfers are numbered modulo 256.
    public byte Transfers;
    public byte TransfersDelivered;
    public byte TransfersSeen;

    public void Clear()
    {
        Transfers = TransfersDelivered = TransfersSeen = 0;
        for (int i = 0; i < Totals.Length; i++)
        {
            Totals[i] = Counter.FirstTotal;
        }
    }
}
