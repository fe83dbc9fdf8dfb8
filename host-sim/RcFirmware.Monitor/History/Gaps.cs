using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>Rounds that the nodes' states showed, and whose decision messages never came.</summary>
/// <param name="From">When the history was last known to be whole. Null if it never was.</param>
/// <param name="Nodes">Those whose states showed the last round.</param>
internal sealed record Gap(
    string Network,
    long FirstRound,
    long LastRound,
    DateTimeOffset? From,
    DateTimeOffset To,
    IReadOnlyList<string> Nodes)
{
    public long Number { get; init; }

    /// <summary>How many of its decisions were pieced together from states.</summary>
    public long Recovered { get; init; }

    public bool Acknowledged { get; init; }
}

/// <summary>Marks where the history lacks decisions.</summary>
internal static class Gaps
{
    // Other nodes may have reported a decision a little before these ones learnt of it.
    private const string Within = """
        FROM decisions WHERE decisions.network = gaps.network AND round BETWEEN first_round AND last_round
            AND +time_ms >= coalesce(from_ms, 0) - 60000
        """;

    public static void Add(SqliteConnection history, Gap gap) => history.Run(
        "INSERT INTO gaps (network, first_round, last_round, from_ms, to_ms, nodes) VALUES ($1, $2, $3, $4, $5, $6)",
        [gap.Network, gap.FirstRound, gap.LastRound, gap.From, gap.To, JsonSerializer.Serialize(gap.Nodes)]);

    /// <summary>Removes the mark from a gap whose messages have all come after all.</summary>
    public static void CloseFilled(SqliteConnection history, string network, long round, TimeSpan lag) => history.Run(
        $"""
        DELETE FROM gaps WHERE network = $1 AND $2 BETWEEN first_round AND last_round AND last_round - first_round < (
            SELECT count(DISTINCT round) {Within} AND +time_ms <= to_ms + $3 AND NOT recovered)
        """,
        [network, round, (long)lag.TotalMilliseconds]);

    public static int Acknowledge(SqliteConnection history, string network) =>
        history.Run("UPDATE gaps SET acknowledged = 1 WHERE network = $1 AND NOT acknowledged", network);

    public static List<Gap> Unacknowledged(SqliteConnection history, string network) =>
        Select(history, "network = $1 AND NOT acknowledged", network);

    public static List<Gap> During(SqliteConnection history, string? network, Period period) => Select(
        history,
        "coalesce(network = $1, 1) AND to_ms >= $2 AND coalesce(from_ms, to_ms) < $3",
        [network, period.From, period.To]);

    private static List<Gap> Select(SqliteConnection history, string where, params object?[] values)
    {
        string query = $"""
            SELECT network, first_round, last_round, from_ms, to_ms, nodes, number, acknowledged,
                (SELECT count(DISTINCT round) {Within} AND +time_ms <= to_ms AND recovered)
            FROM gaps WHERE {where} ORDER BY number DESC LIMIT 200
            """;
        return [.. history.Rows(query, values).Select(Read).Reverse()];
    }

    private static Gap Read(SqliteDataReader row) => new(
        Network: row.GetString(0),
        FirstRound: row.GetInt64(1),
        LastRound: row.GetInt64(2),
        From: row.TimeOrNull(3),
        To: row.Time(4),
        Nodes: JsonSerializer.Deserialize<string[]>(row.GetString(5))!)
    {
        Number = row.GetInt64(6),
        Acknowledged = row.GetBoolean(7),
        Recovered = row.GetInt64(8),
    };
}
