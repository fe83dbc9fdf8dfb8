using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Replaying;

/// <summary>One alarm of the network, with the slot and the node that fired first.</summary>
public sealed record Alarm(int Slot, string Node, Direction Direction)
{
    /// <summary>The last slot in which it stood.</summary>
    internal int LastSlot { get; set; } = Slot;
}
