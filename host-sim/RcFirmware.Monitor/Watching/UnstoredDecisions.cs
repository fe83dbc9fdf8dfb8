using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Watching;

/// <summary>
/// Finds new decisions in the nodes' states, for while the history cannot be written. No message is acknowledged
/// then, and after a few a broker holds back the decisions, though not the states.
/// </summary>
internal static class UnstoredDecisions
{
    public static Report[] In(MonitorStatus status) =>
    [
        .. from network in status.Networks
           let split = Split.Exists(network.Nodes)
           from node in network.Nodes
           where node.Current && HasNews(node)
           let last = node.State!.LastDecision
           where last is not null
           select new Report(RoundCheck.Stamp(last, node.LastState, late: false), last.Change, split),
    ];

    // What was over before the monitor first heard the node is no news.
    private static bool HasNews(NodeStatus node) =>
        node.Unchecked is { } round && (round.Before is not null || node.State!.Alarm);
}
