using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Watching;

/// <summary>No message says that an alarm has ended, so that is read from the nodes' states.</summary>
internal sealed record AlarmEnd(Ending Ending, DateTimeOffset Time)
{
    // Until then, a state with no alarm may simply be from a node that has yet to learn of it.
    private static readonly TimeSpan Spreading = TimeSpan.FromSeconds(15);

    /// <summary>Null while the alarm stands, or nothing can be said.</summary>
    public static AlarmEnd? Of(StoredAlarm alarm, IReadOnlyList<NodeStatus> nodes)
    {
        NodeStatus[] current = [.. nodes.Where(node => node.Current)];

        // A limit's alarm follows the nodes that have that limit, whatever else the network decides meanwhile.
        NodeStatus[] watching =
            [.. current.Where(node => node.State!.Round >= alarm.Rounds.Min() && LimitOf(node) is not null)];
        if (watching.Any(node => LimitOf(node)!.Passed))
        {
            return null;
        }

        if (watching.Any(node => node.Name == alarm.First && node.State!.Alarm))
        {
            return new AlarmEnd(Ending.Seen, watching.Max(node => node.LastState));
        }

        if (current.Any(node => node.State!.Alarm && IsOfAlarm(node.State.Round)))
        {
            return null;
        }

        DateTimeOffset? seen = current.Select(node => node.Cleared)
            .Where(cleared => cleared?.Time >= alarm.Start && IsOfAlarm(cleared.Round))
            .Max(cleared => cleared?.Time);
        if (seen is not null)
        {
            return new AlarmEnd(Ending.Seen, seen.Value);
        }

        // A node that has yet to report may be the one that still holds it.
        bool allHeard = nodes.All(node => node.Condition != NodeCondition.Waiting);
        NodeStatus[] later = [.. current.Where(node => node.LastState - alarm.Start > Spreading)];
        return allHeard && later.Length > 0 ? new AlarmEnd(Ending.By, later.Min(node => node.LastState)) : null;

        bool IsOfAlarm(long? round) => round is null or 0
            || alarm.Rounds.Contains(round.Value)
            || (alarm.Limit is not null && round > alarm.Rounds.Max());

        NodeLimit? LimitOf(NodeStatus node) => node.State!.Limits?.FirstOrDefault(limit =>
            limit.Limit == alarm.Limit && limit.Direction == alarm.Direction && limit.Quantity == alarm.Quantity);
    }
}
