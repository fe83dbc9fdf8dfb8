using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>Gathers decisions into alarms, and keeps each one's end and what a person said of it.</summary>
internal static class Alarms
{
    // Another part of a split network has raised the same alarm, if none of this decision's nodes was in it.
    // One that is over, or that a person has dealt with, must not swallow a later event.
    private const string RaisedElsewhere = """
        SELECT alarms.number FROM alarms JOIN decisions ON alarm = alarms.number
        WHERE alarms.network = $1 AND start_ms BETWEEN $2 - 900000 AND $2 + 900000
            AND review = 0 AND (ending = 0 OR end_ms > $2 - 60000)
            AND direction IS $3 AND quantity IS $4 AND larger = $5 AND passed_limit IS $7
            AND NOT EXISTS (
                SELECT 1 FROM decisions AS taken JOIN reports ON reports.decision = taken.number
                WHERE taken.alarm = alarms.number AND node IN (SELECT node FROM reports WHERE decision = $6))
        ORDER BY start_ms DESC LIMIT 1
        """;

    // A test that repeats finds the same signal round after round. The order is that of arrival, since the clock
    // may have stepped back.
    private const string RaisedLastRound = """
        SELECT iif(round = $2 - 1, alarm, NULL) FROM decisions
        WHERE +network = $1 AND number <> $3 ORDER BY number DESC LIMIT 1
        """;

    /// <summary>Gives a new decision its alarm, which may be one that stands already.</summary>
    public static void Raise(SqliteConnection history, long number, Report report, bool notify)
    {
        StoredDecision decision = report.Decision;
        long? alarm = report switch
        {
            { Decision.Decision: "h1" } =>
                history.One<long?>(RaisedLastRound, decision.Network, decision.Round, number),
            { Split: true } => history.One<long?>(
                RaisedElsewhere,
                [
                    decision.Network, decision.Time, decision.Direction, decision.Quantity, decision.Larger, number,
                    decision.Limit,
                ]),
            _ => null,
        };
        bool news = alarm is null || history.One<bool>("SELECT ending <> 0 FROM alarms WHERE number = $1", alarm);
        if (alarm is null)
        {
            const string Insert =
                "INSERT INTO alarms (network, start_ms, ending, review) VALUES ($1, $2, $3, $4) RETURNING number";
            alarm = history.One<long>(Insert, decision.Network, decision.Time, Ending.Standing, Review.New);
        }

        // Whoever was told that an alarm had ended must be told that it stands again.
        if (notify && news)
        {
            history.Run(
                "INSERT INTO notices (alarm) SELECT $1 WHERE NOT EXISTS (SELECT 1 FROM notices WHERE alarm = $1)",
                alarm);
        }

        history.Run("UPDATE alarms SET ending = $2, end_ms = NULL WHERE number = $1", alarm, Ending.Standing);
        history.Run("UPDATE decisions SET alarm = $2 WHERE number = $1", number, alarm);
    }

    /// <summary>Follows a decision whose time a further report has moved earlier.</summary>
    public static void Redate(SqliteConnection history, long number) => history.Run(
        """
        UPDATE alarms SET start_ms = time_ms FROM decisions
        WHERE decisions.number = $1 AND alarms.number = alarm AND time_ms < start_ms
        """,
        number);

    /// <summary>If it was marked false while it stood, its quiet period grows to hold the whole of it.</summary>
    public static void End(SqliteConnection history, long number, Ending ending, DateTimeOffset time) => history.Run(
        """
        UPDATE alarms SET ending = $2, end_ms = max($3, start_ms) WHERE number = $1;
        UPDATE quiet SET to_ms = max(to_ms, $3) WHERE alarm = $1 AND $2 = $4;
        """,
        [number, ending, time, Ending.Seen]);

    public static void SetReview(SqliteConnection history, long number, Review review) =>
        history.Run("UPDATE alarms SET review = $2 WHERE number = $1", number, review);

    /// <param name="upTo">The highest number to take, so that an alarm which no one has seen yet stays in view.</param>
    public static int AcknowledgeAll(SqliteConnection history, string network, long upTo) => history.Run(
        "UPDATE alarms SET review = $4 WHERE network = $1 AND review = $3 AND number <= $2",
        [network, upTo, Review.New, Review.Acknowledged]);

    public static StoredAlarm? Find(SqliteConnection history, long number) =>
        Select(history, "number = $1", 1, number).FirstOrDefault();

    /// <summary>The latest that touch the period, oldest first.</summary>
    public static IEnumerable<StoredAlarm> Latest(SqliteConnection history, string? network, int? limit, Period during)
    {
        const string Touches = "start_ms < $3 AND (ending = 0 OR coalesce(end_ms, start_ms) >= $2)";
        string where = network is null ? Touches : $"network = $1 AND {Touches}";
        return Select(history, where, limit ?? -1, network, during.From, during.To);
    }

    public static IEnumerable<StoredAlarm> Standing(SqliteConnection history, string network) =>
        Select(history, "number IN (SELECT number FROM alarms WHERE network = $1 AND ending = 0)", 100, network);

    public static IEnumerable<StoredAlarm> Unacknowledged(SqliteConnection history, string network, int limit) =>
        Select(history, "network = $1 AND review = $2", limit, network, Review.New);

    public static int CountUnacknowledged(SqliteConnection history, string network) =>
        history.One<int>("SELECT count(*) FROM alarms WHERE network = $1 AND review = $2", network, Review.New);

    /// <summary>Decisions from before there were alarms are old news, so they count as acknowledged.</summary>
    public static void AdoptOldDecisions(SqliteConnection history) => history.Run(
        """
        INSERT INTO alarms SELECT number, network, time_ms, $1, NULL, $2 FROM decisions WHERE decision = 'change';
        UPDATE decisions SET alarm = number WHERE decision = 'change';
        """,
        Ending.Unknown,
        Review.Acknowledged);

    private static IEnumerable<StoredAlarm> Select(
        SqliteConnection history, string where, int limit, params object?[] values)
    {
        string query = $"""
            SELECT latest.number, latest.network, start_ms, end_ms, ending, review,
                decision, direction, quantity, first, first_id, larger, late, recovered,
                (SELECT json_group_array(DISTINCT round) FROM (
                    SELECT round FROM decisions WHERE alarm = latest.number ORDER BY number DESC LIMIT 255)),
                passed_limit
            FROM (SELECT * FROM alarms WHERE {where} ORDER BY start_ms DESC, number DESC LIMIT {limit}) AS latest
            JOIN decisions ON decisions.number = (SELECT min(number) FROM decisions WHERE alarm = latest.number)
            ORDER BY start_ms, latest.number
            """;
        return history.Rows(query, values).Select(row => new StoredAlarm(
            Number: row.GetInt64(0),
            Network: row.GetString(1),
            Start: row.Time(2),
            End: row.TimeOrNull(3),
            Ending: (Ending)row.GetInt32(4),
            Review: (Review)row.GetInt32(5),
            Decision: row.GetString(6),
            Direction: row.GetValue(7) as string,
            Quantity: row.GetValue(8) as string,
            First: row.GetValue(9) as string,
            FirstId: row.GetValue(10) as long?,
            Larger: row.GetBoolean(11),
            Late: row.GetBoolean(12),
            Recovered: row.GetBoolean(13),
            Rounds: JsonSerializer.Deserialize<long[]>(row.GetString(14))!)
        {
            Limit = row.Number(15),
        });
    }
}
