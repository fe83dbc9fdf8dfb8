using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;

namespace RcFirmware.Monitor.Notifying;

/// <summary>Says that something has ended, and what has not, so that it is never taken for "all is well".</summary>
internal static class EndNotices
{
    /// <summary>Null if the same change goes on as another alarm, whose end will be told.</summary>
    /// <param name="standing">The network's alarms that have not ended.</param>
    public static Notice? Of(StoredAlarm alarm, IReadOnlyList<Contribution> contributions, StoredAlarm[] standing)
    {
        if (standing.Any(other => GoesOnAs(alarm, other)))
        {
            return null;
        }

        DateTimeOffset end = alarm.End ?? alarm.Start;
        string when = alarm.Ending == Ending.Seen ? "ended at" : "had ended by";
        string meaning = alarm switch
        {
            { Ending: not Ending.Seen } => " The monitor did not see it end, so look at the readings.",
            { Limit: not null } => " No node reports a reading beyond that limit any more.",
            { Decision: "change" } => " The readings have stopped moving, but may not be back to normal.",
            _ => "",
        };
        Notice start = Notice.Of(alarm, contributions);
        return start with
        {
            Id = $"{start.Id}-ended",
            Type = NoticeTypes.AlarmEnded,
            Time = end,
            Title = $"Alarm ended in {alarm.Network}: {alarm.Title}",
            Message = $"The alarm of {Phrases.Time(alarm.Start)} {when} {Phrases.Time(end)}.{meaning}"
                + Remaining("Alarms that still stand", standing.Select(other => other.Title)),
        };
    }

    /// <param name="listed">The network's problems that have not ended.</param>
    public static Notice Of(string network, Problem ended, DateTimeOffset end, IReadOnlyList<Problem> listed)
    {
        string whose = ended.Nodes.Count > 0 ? $" for {Phrases.List(ended.Nodes)}" : "";
        return Notice.Of(network, ended, end) with
        {
            Type = NoticeTypes.ProblemEnded,
            Title = $"Problem ended in {Phrases.NetworkOrMonitor(network)}: {ended.Title}",
            Message = $"It ended{whose} at {Phrases.Time(end)}."
                + Remaining("Problems that remain", listed.Select(problem => problem.Title)),
        };
    }

    // A rise may go on as the passing of a limit. That a reading is back within its limit is always news.
    private static bool GoesOnAs(StoredAlarm alarm, StoredAlarm other) =>
        (other.Quantity, other.Direction) == (alarm.Quantity, alarm.Direction)
        && (alarm.Limit is null || other.Limit == alarm.Limit);

    private static string Remaining(string heading, IEnumerable<string> titles) =>
        titles.Distinct().ToArray() is [_, ..] some ? $" {heading}: {string.Join("; ", some)}." : "";
}
