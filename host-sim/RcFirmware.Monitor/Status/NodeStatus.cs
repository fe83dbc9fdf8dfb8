using System.Text.Json.Serialization;
using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

internal enum NodeCondition
{
    Ok,

    /// <summary>It publishes every reading, and has no threshold to raise an alarm at.</summary>
    Surveying,

    /// <summary>Online or remembered, with no state yet.</summary>
    Waiting,
    Unhealthy,

    /// <summary>Not known to be offline, but overdue.</summary>
    Stale,
    Offline,
}

/// <summary>A moment at which the monitor saw a node's alarm of that round go off.</summary>
internal sealed record Clearing(long Round, DateTimeOffset Time);

/// <summary>The furthest that a node's reading moved in the alarm of that round.</summary>
internal sealed record Movement(long Round, double Change);

/// <summary>The first state in which a node showed a round that has yet to be checked against the history.</summary>
/// <param name="Before">When the node was last heard before it, if ever.</param>
internal sealed record NewRound(long Round, NodeState State, DateTimeOffset Time, DateTimeOffset? Before);

/// <param name="LastHeard">The time of its last state or survey reading.</param>
/// <param name="AlarmSince">When its alarm was first seen, if its last state had one.</param>
/// <param name="Notes">What is wrong with it, in words.</param>
internal sealed record NodeStatus(
    string Name,
    NodeCondition Condition,
    DateTimeOffset? LastHeard,
    DateTimeOffset? AlarmSince,
    IReadOnlyList<string> Notes,
    NodeState? State)
{
    /// <summary>Whether <see cref="State"/> can be taken for the present.</summary>
    public bool Current => Condition is NodeCondition.Ok or NodeCondition.Surveying or NodeCondition.Unhealthy;

    public bool NeedsAttention => Missing || Condition == NodeCondition.Unhealthy || Notes.Count > 0;

    /// <summary>Until then it may not have found the others, because it has only just started.</summary>
    public DateTimeOffset? JoinedBy { get; init; }

    /// <summary>How often it has restarted or come back online in the last ten minutes.</summary>
    public int Restarts { get; init; }

    [JsonIgnore]
    public bool Missing => Condition is NodeCondition.Stale or NodeCondition.Offline;

    /// <summary>Whether it is known not to publish every slot's reading.</summary>
    [JsonIgnore]
    public bool LeftSurvey { get; init; }

    /// <summary>Whether it has ever been ready to raise an alarm.</summary>
    [JsonIgnore]
    public bool HasDetected { get; init; }

    [JsonIgnore]
    public DateTimeOffset LastState { get; init; }

    [JsonIgnore]
    public DateTimeOffset? Booted { get; init; }

    [JsonIgnore]
    public double? SlotSeconds { get; init; }

    [JsonIgnore]
    public Clearing? Cleared { get; init; }

    [JsonIgnore]
    public Movement? Moved { get; init; }

    /// <summary>The round up to which the history has been checked against this node, in its present boot.</summary>
    [JsonIgnore]
    public long? CheckedRound { get; init; }

    [JsonIgnore]
    public NewRound? Unchecked { get; init; }
}
