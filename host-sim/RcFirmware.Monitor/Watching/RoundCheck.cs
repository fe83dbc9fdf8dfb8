using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Watching;

/// <summary>
/// Checks that the history has a decision for each round that the nodes' states show. Where it has none, the gap
/// is marked, and the last decision is pieced together from the states.
/// </summary>
/// <param name="nodes">Those of one network that report at present.</param>
/// <param name="since">
/// When the first of them booted. Rounds start again when a whole network reboots, so earlier decisions may be of
/// another series.
/// </param>
internal sealed class RoundCheck(
    SqliteConnection history, string network, IReadOnlyList<NodeStatus> nodes, DateTimeOffset since, bool notify)
{
    /// <summary>A state may overtake the decision that it tells of.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private readonly HashSet<long> _checked = [.. nodes.Select(node => node.CheckedRound).OfType<long>()];

    public static StoredDecision Stamp(DecisionMessage report, DateTimeOffset arrived, bool late) => new(
        report.Network, report.Id, report.Round, report.Decision, report.Direction, report.First, report.FirstId,
        report.Statistic, arrived - report.Age, late, [report.Node])
    {
        Quantity = report.Quantity,
        Larger = report.Larger,
        Limit = report.Limit,
    };

    /// <summary>Gives the decision that was recovered, if one was.</summary>
    public StoredDecision? Check(NewRound shown)
    {
        NodeStatus[] reporters = [.. nodes.Where(node => node.Unchecked?.Round == shown.Round)];
        DecisionMessage? told = shown.State.LastDecision?.Round == shown.Round ? shown.State.LastDecision : null;
        bool checkedAlready = _checked.Any(round => round >= shown.Round);
        long after = checkedAlready ? shown.Round : LastRoundBefore(shown.Round);
        _checked.Add(shown.Round);

        HashSet<long> stored = [.. Decisions.Rounds(history, network, after, shown.Round, since)];
        bool lacksLast = told is null
            ? !checkedAlready && !stored.Contains(shown.Round)
            : !Decisions.Has(history, network, told.Id);
        (long first, long last) = (after + 1, lacksLast ? shown.Round : shown.Round - 1);
        while (stored.Contains(first) && first < shown.Round)
        {
            first++;
        }

        while (!lacksLast && stored.Contains(last))
        {
            last--;
        }

        StoredDecision? recovered = lacksLast ? Recover(shown, told, reporters) : null;
        if (first <= last || recovered is not null)
        {
            DateTimeOffset? from = shown.Before is { } before
                ? Period.Earlier(before, recovered?.Time ?? before)
                : null;
            string[] names = [.. reporters.Select(node => node.Name)];
            Gaps.Add(history, new Gap(network, Math.Min(first, last), last, from, shown.Time, names));
        }

        return recovered;
    }

    // Nodes that restart one by one pass the round on, so the series may be older than any of them.
    private long LastRoundBefore(long round)
    {
        var earlier = new Period(DateTimeOffset.MinValue, since);
        long older = Decisions.Latest(history, network, limit: 1, earlier).FirstOrDefault()?.Round ?? 0;
        long lastChecked = _checked.Append(0).Max();
        return older <= round ? Math.Max(lastChecked, Math.Min(older, round - 1)) : lastChecked;
    }

    private StoredDecision? Recover(NewRound shown, DecisionMessage? told, NodeStatus[] reporters)
    {
        // What was over before the monitor first heard the network is no news.
        bool news = shown.Before is not null || shown.State.Alarm;
        IEnumerable<Report> reports = told is null
            ? FromAlarm(shown, reporters, news)
            : reporters.Select(node => node.Unchecked!)
                .Where(round => round.State.LastDecision?.Id == told.Id)
                .Select(FromLast);
        return reports.Where(report => Decisions.Add(history, report, notify && news))
            .ToList()
            .FirstOrDefault()?.Decision;

        static Report FromLast(NewRound round) => new(
            Stamp(round.State.LastDecision!, round.Time, late: false) with { Recovered = true },
            round.State.LastDecision!.Change);
    }

    // A state with no decision in it still tells of one: every round of a change detector ends in an alarm.
    private IEnumerable<Report> FromAlarm(NewRound shown, NodeStatus[] reporters, bool news)
    {
        NodeState state = shown.State;
        bool detectsChanges = state.Task is null or "page";
        if (state.Alarm || (detectsChanges && news))
        {
            string id = $"{Decisions.StandInPrefix}{shown.Round}-{shown.Time.ToUnixTimeSeconds()}";
            string[] names = [.. reporters.Select(node => node.Name)];
            string outcome = detectsChanges ? "change" : "h1";
            yield return new Report(
                new StoredDecision(
                    network, id, shown.Round, outcome, state.Direction, null, null, null, shown.Time, true, names)
                {
                    Quantity = state.AlarmQuantity ?? state.Quantity,
                    Recovered = true,
                });
        }
    }
}
