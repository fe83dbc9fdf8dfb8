using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Status;
using static RcFirmware.Monitor.Phrases;

namespace RcFirmware.Monitor.Problems;

/// <summary>
/// Finds a threshold or a limit that no reading can reach, such as one on humidity among BMP280s. Such a node calls
/// itself healthy, since a network may rightly mix its sensors.
/// </summary>
internal static class Unmeasured
{
    public static IEnumerable<Problem> Find(IReadOnlyList<NodeStatus> nodes)
    {
        // The node that measures it may be the one that has yet to report.
        if (nodes.Any(node => node.Condition == NodeCondition.Waiting))
        {
            return [];
        }

        return nodes
            .SelectMany(node => WatchesOf(node.State).Select(watch => (Watch: watch, Node: node)))
            .GroupBy(pair => pair.Watch, pair => pair.Node)
            .Where(watchers => watchers.Any(IsHealthy) && !watchers.Any(node => Gives(node, watchers.Key.Quantity)))
            .GroupBy(watchers => watchers.Key.Quantity, (quantity, unmet) => ProblemOf(quantity, [.. unmet]));
    }

    private static IEnumerable<Watch> WatchesOf(NodeState? state)
    {
        string listed = (state?.Threshold is null ? null : state.Settings?.GetValueOrDefault("quantity")) ?? "";
        IEnumerable<Watch> changes = Quantities.Names
            .Where(name => listed.Contains(name, StringComparison.OrdinalIgnoreCase))
            .Select(name => new Watch(name, "a change"));
        IEnumerable<Watch> limits =
            from limit in state?.Limits ?? []
            where Quantities.Names.Contains(limit.Quantity)
            select new Watch(limit.Quantity!, $"a reading {Beyond(limit.Direction, limit.Limit, limit.Quantity)}");
        return changes.Concat(limits);
    }

    // A faulty sensor is a problem of its own, and a node that lists no readings does not say what it lacks.
    private static bool IsHealthy(NodeStatus node) =>
        node is { Current: true, State: { Health: NodeState.Healthy, Readings: not null } };

    private static bool Gives(NodeStatus node, string quantity) =>
        (node.State!.Readings ?? Quantities.Only(node.State.Quantity, node.State.Reading)).Of(quantity) is not null;

    private static Problem ProblemOf(string quantity, IGrouping<Watch, NodeStatus>[] unmet)
    {
        string[] names = [.. unmet.SelectMany(watchers => watchers).Select(node => node.Name).Distinct()];
        string missed = string.Join(" or ", unmet.Select(watchers => watchers.Key.Event));
        string text = $"{Subject(names, "gives", "give")} no {quantity}, so {missed} in it would raise no alarm. "
            + $"Use a sensor that measures {quantity}, or take it out of the settings.";
        return new Problem(ProblemKind.Unmeasured, names, text);
    }

    /// <param name="Event">What should raise an alarm, in words.</param>
    private sealed record Watch(string Quantity, string Event);
}
