using RcFirmware.Core.Membership;

namespace RcFirmware.Core.Sharing;

/// <summary>What a task does with its sums, which decides how they may be shared.</summary>
internal enum SumKind
{
    /// <summary>Page's sums: judged every slot, and never below zero.</summary>
    Floored,

    /// <summary>The sequential test's sum: judged every slot, on both sides of zero.</summary>
    Signed,

    /// <summary>A sum and its count, which are only ever used together.</summary>
    Counted,
}

/// <summary>
/// All that a task knows of the network: sums to which every node adds. How the others' evidence
/// gets here is the business of an <see cref="IGossip"/>. Amounts are in <see cref="Numerics.Fixed"/> units.
/// </summary>
internal abstract class SharedSums(int length)
{
    /// <summary>This node's view of each sum, first in the array. A task may floor, cap or fade it in place.</summary>
    public readonly long[] Values = new long[length];

    /// <summary>M: the number of nodes known to share the sums.</summary>
    public int Weight = 1;

    /// <summary>A value times this is the network's whole sum.</summary>
    public virtual int Scale => 1;

    /// <summary>Whether a value can be too large while gossip is broken, or M is out of date.</summary>
    public virtual bool NeedsGossipToBeTrue => true;

    /// <summary>Adds this node's evidence for a slot, and gives the value to judge.</summary>
    public abstract long Add(int sum, double units);

    /// <summary>Another of the slot's so many turns begins, after the first.</summary>
    public virtual void Turn(int turnsPerSlot)
    {
    }

    /// <summary>Gives a sum its first value in a new round, which is otherwise zero.</summary>
    public virtual void Restart(int sum, long value) => Values[sum] = value;

    public virtual void Convert(LinkTerms from, LinkTerms to) => LinkTerms.Convert(Values, from, to, Weight);

    /// <summary>A roll call has ended with this many nodes.</summary>
    public virtual void Reweigh(int weight) => Weight = weight;
}
