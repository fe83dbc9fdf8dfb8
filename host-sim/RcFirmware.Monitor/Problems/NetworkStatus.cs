using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Problems;

/// <summary>Everything the page and the terminal show, at one moment.</summary>
internal sealed record MonitorStatus(
    DateTimeOffset Time,
    BrokerStatus Broker,
    string? HistoryProblem,
    MessageCounts Messages,
    IReadOnlyList<NetworkStatus> Networks)
{
    /// <summary>The monitor's own. Each network lists them too, but there may be none yet.</summary>
    public IReadOnlyList<Problem> Problems { get; init; } = [];

    public IReadOnlyList<BridgeStatus> Bridges { get; init; } = [];

    public IEnumerable<NetworkStatus> WorstFirst() => Networks.OrderByDescending(network =>
        (network.Verdict == Verdict.Alarm, network.Unacknowledged > 0, network.Problems.Count > 0));
}

internal enum Verdict
{
    Quiet,
    Alarm,
    Surveying,

    /// <summary>Nodes are online, and have yet to report, or to learn what is normal.</summary>
    Waiting,

    /// <summary>Nothing current is known, or no sensor works, so silence must not be read as "no alarm".</summary>
    Unknown,
}

/// <summary>What the history has to say about a network's present.</summary>
internal sealed record NetworkRecord(
    StoredDecision? LastDecision, IReadOnlyList<StoredAlarm> Standing, int Unacknowledged, IReadOnlyList<Gap> Gaps)
{
    public static NetworkRecord Empty { get; } = new(null, [], 0, []);

    public static NetworkRecord Read(SqliteConnection history, string network) => new(
        Decisions.Latest(history, network, limit: 1).FirstOrDefault(),
        [.. Alarms.Standing(history, network)],
        Alarms.CountUnacknowledged(history, network),
        History.Gaps.Unacknowledged(history, network));
}

internal sealed record NetworkStatus(
    string Name,
    Verdict Verdict,
    DateTimeOffset? AlarmSince,
    StoredDecision? LastDecision,
    IReadOnlyList<NodeStatus> Nodes)
{
    /// <summary>The alarm that stands now, once the history has it.</summary>
    public StoredAlarm? Alarm { get; init; }

    /// <summary>How many alarms no one has acknowledged.</summary>
    public int Unacknowledged { get; init; }

    public IReadOnlyList<Problem> Problems { get; init; } = [];

    /// <param name="shared">The problems that the nodes' states do not show, such as the monitor's own.</param>
    public static NetworkStatus Judge(
        string name, IReadOnlyList<NodeStatus> nodes, NetworkRecord record, IReadOnlyList<Problem> shared)
    {
        // With no broker every node falls silent, and that says nothing about any of them.
        NodeStatus[] known = shared.Any(problem => problem.Kind == ProblemKind.NoBroker) ? [] : [.. nodes];
        Problem[] problems = [.. shared.Concat(Diagnosis.Of(known, record.Gaps)).OrderBy(problem => problem.Kind)];

        // A node that was paused may still show an earlier alarm, whose age is not this one's.
        NodeStatus[] alarmed = [.. known.Where(node => node.Current && node.AlarmSince is not null)];
        long? round = alarmed.Max(node => node.State?.Round);
        DateTimeOffset? since = alarmed.Where(node => node.State?.Round == round).Min(node => node.AlarmSince);
        StoredAlarm? alarm = record.Standing.LastOrDefault(standing => standing.Rounds.Contains(round ?? -1));
        if (alarm is not null && since is not null)
        {
            since = Period.Earlier(alarm.Start, since.Value);
        }

        return new NetworkStatus(name, VerdictOf(known, problems), since, record.LastDecision, Noted(nodes, problems))
        {
            Alarm = alarm,
            Unacknowledged = record.Unacknowledged,
            Problems = problems,
        };
    }

    /// <summary>Whether no alarm can come from it. A first survey has stopped nothing.</summary>
    public bool HasStoppedDetecting() => Verdict switch
    {
        Verdict.Unknown => true,
        Verdict.Surveying => Problems.Any(problem => problem.Kind == ProblemKind.NotDetecting)
            && !Nodes.Any(node => node is { Current: true, State.Limits.Count: > 0 }),
        _ => false,
    };

    // Both sides of a difference report it, and only the network as a whole shows whose fault it is.
    private static NodeStatus[] Noted(IReadOnlyList<NodeStatus> nodes, Problem[] problems)
    {
        HashSet<string> blamed =
            [.. problems.Where(problem => problem.Kind == ProblemKind.OtherSettings)
                .SelectMany(problem => problem.Nodes)];
        return [.. nodes.Select(node => blamed.Contains(node.Name)
            ? node with { Notes = [.. node.Notes, NodeNotes.OtherSettings(node.State!)] }
            : node)];
    }

    private static Verdict VerdictOf(NodeStatus[] nodes, Problem[] problems)
    {
        bool Any(NodeCondition condition) => nodes.Any(node => node.Condition == condition);
        return nodes.Where(node => node.Current).ToArray() switch
        {
            [] => Any(NodeCondition.Waiting) ? Verdict.Waiting : Verdict.Unknown,
            var current when current.Any(node => node.AlarmSince is not null) => Verdict.Alarm,
            _ when problems.Any(problem => problem.Kind == ProblemKind.NoEvidence) => Verdict.Unknown,
            _ when Any(NodeCondition.Surveying) && !Any(NodeCondition.Ok) => Verdict.Surveying,
            var current when current.All(node => node.State!.IsStarting) => Verdict.Waiting,
            _ => Verdict.Quiet,
        };
    }
}
