using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>The decisions of every network, each stored once with the nodes that reported it.</summary>
internal static class Decisions
{
    /// <summary>Starts the id of a decision that was recovered from a state which did not give its own.</summary>
    public const string StandInPrefix = "recovered-";

    private const string Insert = """
        INSERT INTO decisions (
            network, id, round, decision, direction, first, first_id, statistic, time_ms, late,
            quantity, larger, recovered, passed_limit)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14) ON CONFLICT DO NOTHING
        """;

    // Reports differ: a node may not know the name of the one that fired, or may have been cut off for an hour.
    private const string Complete = """
        UPDATE decisions SET
            direction = coalesce(direction, $5), first = coalesce(first, $6), first_id = coalesce(first_id, $7),
            statistic = coalesce(statistic, $8), late = iif($9 < time_ms, $10, late), time_ms = min(time_ms, $9),
            quantity = coalesce(quantity, $11), larger = larger OR $12, recovered = recovered AND $13,
            passed_limit = coalesce(passed_limit, $14)
        WHERE network = $1 AND id = $2
        """;

    // A message that comes after all takes the place of what was pieced together, so the alarm is not told twice.
    private const string ReplaceStandIn = $"""
        UPDATE OR IGNORE decisions SET id = $2 WHERE number = (
            SELECT max(number) FROM decisions
            WHERE network = $1 AND round = $3 AND id GLOB '{StandInPrefix}*'
                AND coalesce(direction = $4, 1) AND time_ms >= $5)
        """;

    private const string AddReporter = """
        INSERT INTO reports VALUES ($1, $2, $3) ON CONFLICT DO UPDATE SET change = coalesce(change, $3)
        """;

    // Well beyond the time that a node takes to empty its queue once it has a connection.
    private static readonly TimeSpan LongestLag = TimeSpan.FromMinutes(2);

    /// <summary>Says whether the decision was new.</summary>
    /// <param name="notify">Queue a notice if it starts an alarm.</param>
    public static bool Add(SqliteConnection history, Report report, bool notify)
    {
        StoredDecision decision = report.Decision;
        object?[] values =
        [
            decision.Network, decision.Id, decision.Round, decision.Decision, decision.Direction, decision.First,
            decision.FirstId, decision.Statistic, decision.Time, decision.Late, decision.Quantity, decision.Larger,
            decision.Recovered, decision.Limit,
        ];
        history.Run(
            ReplaceStandIn,
            [decision.Network, decision.Id, decision.Round, decision.Direction, decision.Time - LongestLag]);
        bool added = history.Run(Insert, values) > 0;
        history.Run(Complete, values);

        const string Find = "SELECT number FROM decisions WHERE network = $1 AND id = $2";
        long number = history.One<long>(Find, decision.Network, decision.Id);
        history.RunEach(AddReporter, decision.ReportedBy.Select(node => new object?[] { number, node, report.Change }));
        if (added && decision.Decision != "h0")
        {
            Alarms.Raise(history, number, report, notify);
        }

        Alarms.Redate(history, number);
        Gaps.CloseFilled(history, decision.Network, decision.Round, LongestLag);
        return added;
    }

    /// <summary>The latest decisions, oldest first. A null network means all, and so does a null limit.</summary>
    public static IEnumerable<StoredDecision> Latest(
        SqliteConnection history, string? network = null, int? limit = null, Period? during = null)
    {
        Period period = during ?? Period.Always;
        string where = $"{(network is null ? "" : "network = $1 AND")} time_ms >= $2 AND time_ms < $3";
        return Select(history, where, network, period.From, period.To, limit ?? -1);
    }

    public static IEnumerable<StoredDecision> OfAlarm(SqliteConnection history, long alarm) =>
        Select(history, "alarm = $1", alarm, null, null, -1);

    public static bool Has(SqliteConnection history, string network, string id) =>
        history.One<bool>("SELECT 1 FROM decisions WHERE network = $1 AND id = $2", network, id);

    /// <summary>
    /// Those of the rounds after <paramref name="after"/> up to <paramref name="last"/> that are stored.
    /// </summary>
    public static List<long> Rounds(
        SqliteConnection history, string network, long after, long last, DateTimeOffset since)
    {
        const string Query = """
            SELECT DISTINCT round FROM decisions
            WHERE network = $1 AND round > $2 AND round <= $3 AND +time_ms >= $4 ORDER BY round
            """;
        return [.. history.Rows(Query, network, after, last, since).Select(row => row.GetInt64(0))];
    }

    private static IEnumerable<StoredDecision> Select(SqliteConnection history, string where, params object?[] values)
    {
        string query = $"""
            SELECT network, id, round, decision, direction, first, first_id, statistic, time_ms, late,
                (SELECT json_group_array(node) FROM reports WHERE reports.decision = latest.number),
                quantity, larger, recovered, passed_limit
            FROM (SELECT * FROM decisions WHERE {where} ORDER BY time_ms DESC, number DESC LIMIT $4) AS latest
            ORDER BY time_ms, number
            """;
        return history.Rows(query, values).Select(row => new StoredDecision(
            Network: row.GetString(0),
            Id: row.GetString(1),
            Round: row.GetInt64(2),
            Decision: row.GetString(3),
            Direction: row.GetValue(4) as string,
            First: row.GetValue(5) as string,
            FirstId: row.GetValue(6) as long?,
            Statistic: row.Number(7),
            Time: row.Time(8),
            Late: row.GetBoolean(9),
            ReportedBy: JsonSerializer.Deserialize<string[]>(row.GetString(10))!)
        {
            Quantity = row.GetValue(11) as string,
            Larger = row.GetBoolean(12),
            Recovered = row.GetBoolean(13),
            Limit = row.Number(14),
        });
    }
}
