using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>Says who contributed how much to an alarm.</summary>
internal static class Contributions
{
    private static readonly TimeSpan Before = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan After = TimeSpan.FromSeconds(15);

    /// <summary>The largest in the alarm's direction comes first. A limit is passed by one node alone.</summary>
    public static List<Contribution> Of(SqliteConnection history, StoredAlarm alarm)
    {
        if (alarm.Limit is not null)
        {
            return alarm.First is null ? [] : [new Contribution(alarm.First, Change: null, Estimated: false)];
        }

        const string Query = """
            SELECT node, max(change) FROM decisions JOIN reports ON reports.decision = number
            WHERE alarm = $1 GROUP BY node
            """;
        List<Contribution> told =
            [.. history.Rows(Query, alarm.Number)
                .Select(row => new Contribution(row.GetString(0), row.Number(1), false))];
        Dictionary<string, double> estimates = told.All(node => node.Change is not null)
            ? []
            : Estimate(history, alarm);
        int sign = alarm.Direction == "down" ? -1 : 1;
        return [.. told.Select(Complete).OrderByDescending(node => sign * node.Change)];

        Contribution Complete(Contribution node) =>
            node.Change is null && estimates.TryGetValue(node.Node, out double change)
                ? new Contribution(node.Node, change, Estimated: true)
                : node;
    }

    /// <summary>A decision may come before a node has sampled the change, and the change may go on after it.</summary>
    public static void Extend(SqliteConnection history, long alarm, string node, long round, double change) =>
        history.Run(
            """
            UPDATE reports SET change = $4 WHERE node = $2 AND abs($4) > coalesce(abs(change), -1)
                AND decision IN (SELECT number FROM decisions WHERE alarm = $1 AND round = $3)
            """,
            [alarm, node, round, change]);

    // The reading as the alarm began, less the middle one of those before: the change itself is among the last of them.
    private static Dictionary<string, double> Estimate(SqliteConnection history, StoredAlarm alarm)
    {
        var around = new Period(alarm.Start - Before, alarm.Start + After);
        Dictionary<string, double> estimates = [];
        IEnumerable<StoredReading> readings = Enum.GetValues<ReadingKind>()
            .SelectMany(kind => Readings.During(history, alarm.Network, kind, around))
            .Where(reading => Level(reading) is not null);
        foreach (IGrouping<string, StoredReading> node in readings.GroupBy(reading => reading.Node))
        {
            double?[] earlier = [.. node.Where(reading => reading.Time < alarm.Start).Select(Level).Order()];
            StoredReading nearest = node.MinBy(reading => (reading.Time - alarm.Start).Duration())!;
            double change = Level(nearest) - earlier.ElementAtOrDefault(earlier.Length / 2) ?? double.NaN;
            if (earlier.Length > 1 && (nearest.Time - alarm.Start).Duration() <= After && double.IsFinite(change))
            {
                estimates[node.Key] = Math.Round(change, 6);
            }
        }

        return estimates;

        double? Level(StoredReading reading) =>
            Quantities.Names.Contains(alarm.Quantity) ? reading.All.Of(alarm.Quantity!) : reading.Value;
    }
}
