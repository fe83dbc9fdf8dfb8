using System.Threading.Channels;
using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live;

/// <summary>Something that happened to a live node.</summary>
internal abstract record NodeEvent
{
    public DateTime Time { get; } = DateTime.UtcNow;

    /// <summary>A queue that never holds up the node: a slow reader loses the oldest.</summary>
    public static Channel<NodeEvent> NewChannel() =>
        Channel.CreateBounded<NodeEvent>(
            new BoundedChannelOptions(1000) { FullMode = BoundedChannelFullMode.DropOldest });
}

internal sealed record ConditionChanged(NodeCondition Before, NodeCondition After) : NodeEvent;

internal sealed record Decided(int Round, Outcome Outcome, string First, double Statistic) : NodeEvent
{
    public Quantity Quantity { get; private init; }

    /// <summary>Whether it reports a much larger change during a standing alarm.</summary>
    public bool IsLarger { get; private init; }

    /// <summary>The limit that the first node's reading passed. Null for any other decision.</summary>
    public double? Limit { get; private init; }

    public static Decided Of(Decision decision) =>
        new(decision.Round, decision.Outcome, decision.FirstName(), decision.Statistic)
        {
            Quantity = decision.Quantity,
            IsLarger = decision.IsLarger,
            Limit = decision.IsLimit ? decision.Limit : null,
        };
}

/// <param name="Failure">Why there is no connection, or null now that there is one.</param>
internal sealed record ConnectionChanged(string? Failure) : NodeEvent;

/// <summary>The node runs a revision that came over the air.</summary>
internal sealed record Updated(StationSettings Settings) : NodeEvent;

/// <param name="Revision">0 if the message was not authentic.</param>
internal sealed record UpdateRefused(string Node, int Revision, string Reason) : NodeEvent;

/// <summary>The broker does not let the node read that topic.</summary>
internal sealed record SubscriptionRefused(string Node, string Topic) : NodeEvent;

/// <summary>The broker acknowledges what a node publishes, and does not pass it back.</summary>
internal sealed record MessagesDropped : NodeEvent;

/// <summary>A node's slow-moving state, copied so that other threads may read it.</summary>
/// <param name="Weight">The nodes that it has counted into its average.</param>
/// <param name="Conflicts">The nodes in range that are kept out of the average, and why.</param>
internal readonly record struct NodeCondition(
    bool Joining, int LiveNodes, int Weight, Health Health, Outcome Alarm, Outcome Pending, int Round, string Conflicts)
{
    /// <summary>Live nodes beyond those that running totals can hold.</summary>
    public int Uncounted { get; private init; }

    public static NodeCondition Of(Node node, string conflicts) =>
        new(
            node.IsJoining,
            node.LiveNodes,
            node.Weight,
            node.Health,
            node.Alarm,
            node.Pending,
            node.LatestDecision.Round,
            conflicts)
        {
            Uncounted = node.UncountedNodes,
        };
}
