using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Replaying;

/// <summary>How far one node's reading moved during an alarm, in the sensor's units.</summary>
public sealed record Contribution(string Node, double Change);

/// <summary>One alarm of the network, with the slot and the node that fired first.</summary>
/// <param name="IsLarger">Whether it reports a much larger change during an alarm that stood already.</param>
public sealed record Alarm(int Slot, string Node, Direction Direction, Quantity Quantity, bool IsLarger)
{
    /// <summary>The limit that the first node's reading passed. Null for a change.</summary>
    public double? Limit { get; init; }

    /// <summary>The slot in which it cleared. Null if it still stood when the readings ended.</summary>
    public int? EndSlot { get; internal set; }

    /// <summary>For a change: the nodes whose readings moved clearly beyond their noise, the furthest first.</summary>
    public IReadOnlyList<Contribution> Contributions { get; internal set; } = [];

    /// <summary>The last slot in which it stood.</summary>
    internal int LastSlot { get; set; } = Slot;
}
