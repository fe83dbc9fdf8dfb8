using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

/// <summary>Everything the page and the terminal show, at one moment.</summary>
internal sealed record MonitorStatus(DateTimeOffset Time, BrokerStatus Broker, string? HistoryProblem, MessageCounts Messages, IReadOnlyList<NetworkStatus> Networks)
{
    public IEnumerable<NetworkStatus> WorstFirst() =>
        Networks.OrderByDescending(network => (network.Verdict == Verdict.Alarm, network.Nodes.Any(node => node.NeedsAttention)));
}

internal enum Verdict
{
    Quiet,
    Alarm,
    Surveying,

    /// <summary>Nodes are online, and their first states are still to come.</summary>
    Waiting,

    /// <summary>Nothing current is known, so silence must not be read as "no alarm".</summary>
    Unknown,
}

internal sealed record NetworkStatus(string Name, Verdict Verdict, DateTimeOffset? AlarmSince, StoredDecision? LastDecision, IReadOnlyList<NodeStatus> Nodes)
{
    public static NetworkStatus Judge(string name, IReadOnlyList<NodeStatus> nodes, StoredDecision? last, bool brokerConnected)
    {
        NodeStatus[] current = [.. nodes.Where(node => brokerConnected && node.Current)];
        NodeStatus[] alarmed = [.. current.Where(node => node.AlarmSince is not null)];
        DateTimeOffset? since = alarmed.Min(node => node.AlarmSince);

        // The alarm may be older than this run of the monitor.
        if (last is { Decision: not "h0" } && last.Time < since && alarmed.Any(node => node.State?.Round == last.Round))
        {
            since = last.Time;
        }

        Verdict verdict = current switch
        {
            [] => brokerConnected && nodes.Any(node => node.Condition == NodeCondition.Waiting) ? Verdict.Waiting : Verdict.Unknown,
            _ when alarmed.Length > 0 => Verdict.Alarm,
            _ when current.Any(node => node.Condition == NodeCondition.Surveying) && current.All(node => node.Condition != NodeCondition.Ok) => Verdict.Surveying,
            _ => Verdict.Quiet,
        };
        return new NetworkStatus(name, verdict, since, last, nodes);
    }
}
