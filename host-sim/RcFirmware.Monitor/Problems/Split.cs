using RcFirmware.Monitor.Status;
using static RcFirmware.Monitor.Phrases;

namespace RcFirmware.Monitor.Problems;

/// <summary>
/// Finds nodes that reach the broker and not one another. A node need not hear every other: it is enough that
/// a chain of neighbours joins them.
/// </summary>
internal static class Split
{
    private const double AssumedIntervalSeconds = 30;

    public static IEnumerable<Problem> Find(IReadOnlyList<NodeStatus> current)
    {
        NodeStatus[] judged =
            [.. current.Where(node => node.State!.LiveNodes is not null && Joined(node, node.LastState))];
        NodeStatus[] countShort =
            [.. judged.Where(node => node.State!.LiveNodes < judged.Count(peer => ShouldCount(node, peer)))];
        List<NodeStatus[]> parts = Parts(judged, current);
        bool listsNeighbours = judged.Any(node => node.State!.Neighbours.Count > 0);
        if (countShort.Length == 0 && !(listsNeighbours && parts.Count > 1))
        {
            yield break;
        }

        (NodeStatus[] blamed, string what) = Describe(parts, countShort, judged.Length);
        string advice = blamed.Any(node => node.State!.Rejected?.Forged > 0)
            ? "Frames arrive with a wrong signature, so a node has another key. Provision all from the same folder."
            : "Turn off client isolation at the access point, and check that all have the same key, port and subnet.";
        string text = $"{what} Each part decides alone, so it may miss a small change or report one twice. {advice}";
        yield return new Problem(ProblemKind.Split, [.. blamed.Select(node => node.Name)], text);
    }

    /// <summary>Whether some of the nodes are, by their last states, out of touch with the others.</summary>
    public static bool Exists(IReadOnlyList<NodeStatus> nodes)
    {
        NodeStatus[] known = [.. nodes.Where(node => node.State?.LiveNodes is not null && !node.Missing)];
        return known.Any(node => node.State!.LiveNodes < known.Length) && Parts(known, known).Count > 1;
    }

    private static bool Joined(NodeStatus node, DateTimeOffset time) => !(time < node.JoinedBy);

    // A node should count a peer that had joined, and was still reporting, when the node wrote its state.
    private static bool ShouldCount(NodeStatus node, NodeStatus peer)
    {
        double silentSeconds = (node.LastState - peer.LastState).TotalSeconds;
        double intervalSeconds = peer.State!.IntervalSeconds ?? AssumedIntervalSeconds;
        return Joined(peer, node.LastState) && silentSeconds <= intervalSeconds + 1;
    }

    private static (NodeStatus[] Blamed, string What) Describe(
        List<NodeStatus[]> parts, NodeStatus[] countShort, int all)
    {
        if (parts is not [var largest, var next, ..])
        {
            return (countShort, $"{Subject(Names(countShort), "counts", "count")} only some of the {all} nodes.");
        }

        // With no clear main part, no one is more to blame than another.
        bool hasMainPart = largest.Length > next.Length;
        NodeStatus[][] cutOff = [.. parts.Skip(hasMainPart ? 1 : 0)];
        string[] alone = Names(cutOff.Where(part => part.Length == 1).Select(part => part[0]));
        IEnumerable<string> sentences = cutOff.Where(part => part.Length > 1).Take(4)
            .Select(part => $"{List(Names(part))} hear only one another.")
            .Concat(alone.Length > 0 ? [$"{Subject(alone, "hears", "hear")} no other node."] : []);
        return ([.. cutOff.SelectMany(part => part)], string.Join(' ', sentences));
    }

    private static string[] Names(IEnumerable<NodeStatus> nodes) => [.. nodes.Select(node => node.Name)];

    // Largest first. A neighbour that never reports to the broker still joins those that hear it.
    private static List<NodeStatus[]> Parts(NodeStatus[] judged, IReadOnlyList<NodeStatus> linking)
    {
        Dictionary<long, long> joinedTo = [];
        foreach (NodeStatus node in linking.Where(node => node.State!.Id is not null))
        {
            foreach (long neighbour in node.State!.Neighbours.Select(neighbour => Root(neighbour.Id)))
            {
                long own = Root(node.State.Id!.Value);
                if (own != neighbour)
                {
                    joinedTo[neighbour] = own;
                }
            }
        }

        return [.. judged.GroupBy(node => Root(node.State!.Id ?? 0), (_, part) => part.ToArray())
            .OrderBy(part => -part.Length)];

        long Root(long id) => joinedTo.TryGetValue(id, out long next) ? joinedTo[id] = Root(next) : id;
    }
}
