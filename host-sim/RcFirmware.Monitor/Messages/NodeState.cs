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
}

internal readonly record struct Neighbour(long Id, double? Loss);

internal sealed record RejectedFrames(long Malformed, long Foreign, long Forged, long Replayed);
