using System.Text.Json.Serialization;

namespace RcFirmware.Monitor.Messages;

/// <summary>The payload of a <c>state</c> message, under the same names.</summary>
internal sealed record NodeState
{
    public const string Healthy = "ok";

    public long? Id { get; init; }

    public string? Task { get; init; }

    public string? Quantity { get; init; }

    public double? Reading { get; init; }

    public double? Statistic { get; init; }

    public double? Threshold { get; init; }

    public double? LowerThreshold { get; init; }

    /// <summary>The node's own evidence, which a hybrid test watches beside the network's.</summary>
    public double? LoneStatistic { get; init; }

    public double? LoneThreshold { get; init; }

    public double? Estimate { get; init; }

    public long? LiveNodes { get; init; }

    public string Health { get; init; } = Healthy;

    public bool Alarm { get; init; }

    public string? Direction { get; init; }

    public long? Round { get; init; }

    public double? UptimeSeconds { get; init; }

    public double? IntervalSeconds { get; init; }

    public IReadOnlyList<Neighbour> Neighbours { get; init; } = [];

    public RejectedFrames? Rejected { get; init; }

    public IReadOnlyList<long> DuplicateIds { get; init; } = [];

    public IReadOnlyList<long> OtherSettingsIds { get; init; } = [];

    public long DroppedDecisions { get; init; }

    // Nodes of release 0.1.0 send none of the rest.
    public Quantities? Readings { get; init; }

    public string? AlarmQuantity { get; init; }

    /// <summary>The furthest that the node's own reading has moved in the present alarm.</summary>
    public double? AlarmChange { get; init; }

    /// <summary>Which build of the firmware a board runs.</summary>
    public string? Image { get; init; }

    public long? FreeHeap { get; init; }

    /// <summary>Nodes beyond those that the rule of running totals has room for.</summary>
    public long? UncountedNodes { get; init; }

    public long? Revision { get; init; }

    public bool? RemoteSettings { get; init; }

    public long? RefusedRevision { get; init; }

    public string? RefusedReason { get; init; }

    public bool? Survey { get; init; }

    /// <summary>It has yet to learn what is normal, and gives no evidence until it has.</summary>
    public bool? Learning { get; init; }

    /// <summary>By quantity, the time until it gives evidence. Absent once all do, and before release 0.3.</summary>
    public IReadOnlyDictionary<string, double>? ReadyInSeconds { get; init; }

    /// <summary>Which settings keys its firmware knows. Absent before release 0.3, which means 1.</summary>
    public long? SettingsLevel { get; init; }

    /// <summary>The node's own limits.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<NodeLimit>? Limits { get; init; }

    /// <summary>A subscription that the broker refused.</summary>
    public string? RefusedTopic { get; init; }

    /// <summary>Whether it gives no evidence yet, of one quantity at least.</summary>
    [JsonIgnore]
    public bool IsStarting => Learning == true || ReadyInSeconds?.Values.Any(seconds => seconds > 0) == true;

    /// <summary>The detection settings that nodes must share. Only some states carry them.</summary>
    public IReadOnlyDictionary<string, string>? Settings { get; init; }

    /// <summary>Its age is the time since the node learnt it.</summary>
    [JsonIgnore]
    public DecisionMessage? LastDecision { get; init; }
}

internal readonly record struct Neighbour(long Id, double? Loss);

/// <param name="Direction"><c>up</c> for <c>alarm-above</c>, and <c>down</c> for <c>alarm-below</c>.</param>
/// <param name="Passed">The reading has passed it, and is not yet back.</param>
internal sealed record NodeLimit(string? Quantity, string Direction, double Limit, bool Passed);

internal sealed record RejectedFrames(long Malformed, long Foreign, long Forged, long Replayed);
