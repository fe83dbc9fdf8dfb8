using System;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sharing;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Totals;

/// <summary>
/// Sums that hold every node's evidence as it is: nothing is multiplied by M, and nothing settles.
/// Beside each stands this node's own total for the round, which is what the others are told.
/// </summary>
/// <remarks>
/// A sum and its count travel exactly, in 64 bits each. A sum that is judged every slot travels
/// in 32 bits, so that a frame holds twice as many. The total is rounded and never its growth,
/// so the rounding does not add up.
/// </remarks>
internal sealed class WholeSums(int count, SumKind kind) : SharedSums(count)
{
    /// <summary>A short total's growth is true for a gap of up to so many slots, however large the evidence.</summary>
    public const int LongestGap = 24;

    // Short totals count in 256ths. A slot adds at most 2^26 of them, so 31 slots cannot wrap.
    private const int ShortShift = 20;
    private const long MostInSlot = 1L << (26 + ShortShift);

    // A longer backlog counts as one of about this length with the same mean, or a sum might overflow.
    private const int LongestBacklog = 1 << 19;

    private readonly long[] _own = new long[count];
    private readonly bool _isExact = kind == SumKind.Counted;

    /// <summary>The room that one node's totals take in a frame.</summary>
    public int Bytes => _own.Length * (_isExact ? sizeof(long) : sizeof(int));

    public override bool NeedsGossipToBeTrue => false;

    public override long Add(int sum, double units)
    {
        long amount = Fixed.Bounded(units);
        if (!_isExact && (amount > MostInSlot || amount < -MostInSlot))
        {
            amount = amount > 0 ? MostInSlot : -MostInSlot;
        }

        _own[sum] += amount;
        return Values[sum] += amount;
    }

    public void ClearOwn() => Array.Clear(_own, 0, _own.Length);

    public void WriteOwn(byte[] frame, int at)
    {
        foreach (long total in _own)
        {
            if (_isExact)
            {
                Frame.PutInt64(frame, at, total);
                at += sizeof(long);
            }
            else
            {
                Frame.PutInt32(frame, at, (int)(total >> ShortShift));
                at += sizeof(int);
            }
        }
    }

    /// <summary>Adds what another node's totals have grown by, from those held to those in a frame.</summary>
    /// <param name="slots">How many slots lie between the two.</param>
    public void AddGrowth(byte[] held, int heldAt, byte[] frame, int at, int slots)
    {
        long[] values = Values;
        if (_isExact)
        {
            int divisor = 1 + (slots / LongestBacklog);
            for (int sum = 0; sum < values.Length; sum++, at += sizeof(long), heldAt += sizeof(long))
            {
                values[sum] += (BitConverter.ToInt64(frame, at) - BitConverter.ToInt64(held, heldAt)) / divisor;
            }

            return;
        }

        for (int sum = 0; sum < values.Length; sum++, at += sizeof(int), heldAt += sizeof(int))
        {
            int growth = BitConverter.ToInt32(frame, at) - BitConverter.ToInt32(held, heldAt);
            values[sum] += (long)growth << ShortShift;
        }
    }
}
