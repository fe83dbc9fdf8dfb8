using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

internal enum NodeCondition
{
    Ok,
    Surveying,

    /// <summary>Online, with no state yet.</summary>
    Waiting,
    Unhealthy,

    /// <summary>Not known to be offline, but overdue.</summary>
    Stale,
    Offline,
}

/// <param name="LastHeard">The time of its last state or survey reading.</param>
/// <param name="AlarmSince">When its alarm was first seen, if its last state had one.</param>
/// <param name="Notes">What is wrong with it, in words.</param>
internal sealed record NodeStatus(
    string Name, NodeCondition Condition, DateTimeOffset? LastHeard, DateTimeOffset? AlarmSince, IReadOnlyList<string> Notes, NodeState? State)
{
    /// <summary>Whether <see cref="State"/> can be taken for the present.</summary>
    public bool Current => Condition is NodeCondition.Ok or NodeCondition.Surveying or NodeCondition.Unhealthy;

    public bool NeedsAttention => Condition is NodeCondition.Unhealthy or NodeCondition.Stale or NodeCondition.Offline || Notes.Count > 0;
}
