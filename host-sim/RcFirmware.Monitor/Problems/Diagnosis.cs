using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Status;
using static RcFirmware.Monitor.Phrases;

namespace RcFirmware.Monitor.Problems;

/// <summary>Finds what is wrong with a network. Each fault is reported once, under its cause.</summary>
internal static class Diagnosis
{
    private const string Leap = "leap";
    private const string DuplicateId = "duplicate-id";
    private const int TooManyRestarts = 3;

    public static IEnumerable<Problem> Of(IReadOnlyList<NodeStatus> nodes, IReadOnlyList<Gap> gaps)
    {
        NodeStatus[] current = [.. nodes.Where(node => node.Current)];
        Problem[] keptOut = [.. OtherSettings.Find(nodes), .. DuplicateIds(current)];
        HashSet<string> explained = [.. keptOut.SelectMany(problem => problem.Nodes)];
        return
        [
            .. keptOut,
            .. Split.Find([.. current.Where(node => !explained.Contains(node.Name))]),
            .. Sensors(current),
            .. Unmeasured.Find(nodes),
            .. StoppedDetection.Find(current),
            .. Missing(nodes),
            .. Restarting(nodes),
            .. Behind(current, explained),
            .. TooManyNodes(current),
            .. Refusals(current),
            .. Unsubscribed(current),
            .. Missed(gaps),
        ];
    }

    private static string[] Names(IEnumerable<NodeStatus> nodes) => [.. nodes.Select(node => node.Name)];

    private static IEnumerable<Problem> Sensors(NodeStatus[] current)
    {
        ILookup<string, NodeStatus> byHealth = current.ToLookup(node => node.State!.Health);
        if (Names(byHealth[Leap]) is [_, ..] leapt)
        {
            yield return new Problem(ProblemKind.Leap, leapt, $"The reading of {List(leapt)} leapt and has stayed "
                + "there, in a direction that raises no alarm. Go and look: it is a real change, or a faulty sensor.");
        }

        IGrouping<string, NodeStatus>[] faults =
            [.. byHealth.Where(group => group.Key is not (NodeState.Healthy or Leap or DuplicateId))];
        string[] faulty = Names(faults.SelectMany(group => group));
        string causes =
            string.Join(' ', faults.Select(group => $"{List(Names(group))}: {NodeNotes.Health(group.Key)}"));
        bool everyNode = faulty.Length > 0 && faulty.Length + byHealth[DuplicateId].Count() == current.Length;
        if (everyNode && !current.Any(MayDetectOnAnother))
        {
            yield return new Problem(ProblemKind.NoEvidence, faulty, "Every node that reports has a faulty sensor, "
                + $"so a change would raise no alarm. {causes} "
                + "Check the sensors, or calibrate again if they are sound.");
        }
        else if (faulty.Length > 0)
        {
            string effect = everyNode
                ? "That is so of one quantity at least, and a change in it could be missed."
                : "The other nodes go on detecting.";
            string text = $"{causes} {effect} Check the sensor, or calibrate again if it is sound.";
            yield return new Problem(ProblemKind.SensorFault, faulty, text);
        }
    }

    // A node's health is the first fault among the quantities that it watches.
    private static bool MayDetectOnAnother(NodeStatus node) =>
        node.State!.Settings?.GetValueOrDefault("quantity")?.Contains(',') == true
        && (node.State.Readings ?? Quantities.None) != Quantities.None;

    private static IEnumerable<Problem> Missing(IReadOnlyList<NodeStatus> nodes)
    {
        NodeStatus[] missing = [.. nodes.Where(node => node.Missing)];
        if (missing.Length > 0)
        {
            string since = missing.Max(node => node.LastHeard) is { } heard ? $"since {Time(heard)}" : "yet";
            string[] names = Names(missing);

            // A broker says nothing of what its rules throw away. A will that came shows that they do not.
            string dropped = nodes.All(node => node.Condition == NodeCondition.Stale)
                ? " If the nodes are running, the broker may be dropping their messages: in its access rules (ACL), "
                    + "let them write rcnet/# and the monitor read it."
                : "";
            yield return new Problem(ProblemKind.MissingNode, names, $"{Subject(names, "has", "have")} not reported "
                + $"{since}. Check the power and the Wi-Fi. Retire a node that is gone for good.{dropped}");
        }
    }

    private static IEnumerable<Problem> DuplicateIds(NodeStatus[] current)
    {
        HashSet<long?> ids =
        [
            .. current.SelectMany(node => node.State!.DuplicateIds).Cast<long?>(),
            .. current.Where(node => node.State!.Health == DuplicateId).Select(node => node.State!.Id),
        ];
        string[] names = Names(current.Where(node => ids.Contains(node.State!.Id)));
        if (ids.Count > 0)
        {
            string who = names.Length > 0 ? $" ({List(names)})" : "";
            yield return new Problem(ProblemKind.DuplicateId, names, $"Two nodes share the id "
                + $"{List(ids.Select(id => $"{id}"))}{who}, so one of them is left out. Provision one of them again.");
        }
    }

    private static IEnumerable<Problem> Restarting(IReadOnlyList<NodeStatus> nodes)
    {
        if (Names(nodes.Where(node => node.Restarts >= TooManyRestarts)) is [_, ..] names)
        {
            string text = $"{Subject(names, "has", "have")} restarted or lost the broker at least {TooManyRestarts} "
                + $"times in {Restarts.Window.TotalMinutes} minutes. Check the power supply and the Wi-Fi signal.";
            yield return new Problem(ProblemKind.Restarting, names, text);
        }
    }

    // A node goes on working with the others if only its sensor's settings are old, and so reports no difference.
    private static IEnumerable<Problem> Behind(NodeStatus[] current, HashSet<string> explained)
    {
        long? newest = current.Max(node => node.State!.Revision);
        IEnumerable<NodeStatus> behind = current.Where(node =>
            node.State is { Revision: > 0, RefusedReason: null } && node.State.Revision < newest);
        if (Names(behind).Except(explained).ToArray() is [_, ..] names)
        {
            string text = $"{Subject(names, "runs", "run")} older settings than the others, which have revision "
                + $"{newest}. Send them again with rcnet provision --publish, or by USB.";
            yield return new Problem(ProblemKind.OtherSettings, names, text);
        }
    }

    private static IEnumerable<Problem> TooManyNodes(NodeStatus[] current)
    {
        if (current.Max(node => node.State!.UncountedNodes) is > 0 and long uncounted)
        {
            string text = $"With rule = totals there is no room for {uncounted} of the nodes, "
                + "so false alarms may be more frequent. Use rule = settled, or make two networks.";
            yield return new Problem(ProblemKind.TooManyNodes, [], text);
        }
    }

    private static IEnumerable<Problem> Refusals(NodeStatus[] current) => current
        .Where(node => node.State!.RefusedReason is not null)
        .GroupBy(node => node.State!.RefusedReason, (reason, nodes) => new Problem(
            ProblemKind.RefusedSettings,
            Names(nodes),
            $"{List(Names(nodes))} kept the old settings: {reason!.TrimEnd('.')}. Mend that, and publish them again."));

    private static IEnumerable<Problem> Unsubscribed(NodeStatus[] current)
    {
        NodeStatus[] refused = [.. current.Where(node => node.State!.RefusedTopic is not null)];
        if (refused is [var first, ..])
        {
            string text = $"The broker does not let {List(Names(refused))} subscribe to topics such as "
                + $"{first.State!.RefusedTopic}, so their messages never arrive. Let the nodes' user read them.";
            yield return new Problem(ProblemKind.RefusedSettings, Names(refused), text);
        }
    }

    // Gaps share one entry, or a bad week would fill the page.
    private static IEnumerable<Problem> Missed(IReadOnlyList<Gap> gaps)
    {
        if (gaps is not [.., var gap])
        {
            yield break;
        }

        string rounds = gap.FirstRound == gap.LastRound
            ? $"the decision of round {gap.LastRound}"
            : $"decisions in rounds {gap.FirstRound} to {gap.LastRound}";
        string when = gap.From is { } from ? $"between {Time(from)} and {Time(gap.To)}" : $"before {Time(gap.To)}";
        string recovered = gap.Recovered > 0
            ? "The last decision was recovered from the nodes."
            : "None could be recovered.";
        string earlier = gaps.Count > 1 ? $" Earlier gaps: {gaps.Count - 1}." : "";
        string text = $"{List(gap.Nodes)} took {rounds} {when}, and no message of it reached the monitor. {recovered}"
            + $"{earlier} Look at the readings of that time, and let the broker keep messages (persistence true).";
        yield return new Problem(ProblemKind.MissedDecision, gap.Nodes, text)
        {
            Subjects = [.. gaps.Select(each => MonitorJson.Iso(each.To))],
        };
    }
}
