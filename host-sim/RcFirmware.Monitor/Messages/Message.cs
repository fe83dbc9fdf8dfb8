namespace RcFirmware.Monitor.Messages;

/// <summary>Something a node published. The names are those of its topic, whatever the payload says.</summary>
internal abstract record Message(string Network, string Node);

/// <param name="Online">Null when the retained status was cleared, which retires the node.</param>
internal sealed record StatusMessage(string Network, string Node, bool? Online) : Message(Network, Node);

internal sealed record StateMessage(string Network, string Node, NodeState State) : Message(Network, Node);

internal sealed record SurveyMessage(
    string Network, string Node, double? Reading, string? Quantity, double? SlotSeconds) : Message(Network, Node)
{
    /// <summary>Counted from the node's boot.</summary>
    public long? Slot { get; init; }

    public Quantities? Readings { get; init; }
}

/// <summary>Meant for Home Assistant. It repeats what a decision says.</summary>
internal sealed record EventMessage(string Network, string Node) : Message(Network, Node);

internal sealed record DecisionMessage(string Network, string Node, long Round, string Decision)
    : Message(Network, Node)
{
    /// <summary>The same from every node for one network decision, and different between decisions.</summary>
    public required string Id { get; init; }

    public string? Direction { get; init; }

    public string? First { get; init; }

    public long? FirstId { get; init; }

    public double? Statistic { get; init; }

    public string? Quantity { get; init; }

    /// <summary>How far this node's own reading had moved, in the sensor's units.</summary>
    public double? Change { get; init; }

    /// <summary>It reports a much larger change during a standing alarm.</summary>
    public bool Larger { get; init; }

    /// <summary>The limit that the first node's reading passed. Null for a change.</summary>
    public double? Limit { get; init; }

    /// <summary>How long the message waited in the node's queue.</summary>
    public TimeSpan Age { get; init; }
}
