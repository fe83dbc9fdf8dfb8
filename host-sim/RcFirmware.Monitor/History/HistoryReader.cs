using System.Text.Json;
using Microsoft.Data.Sqlite;
using RcFirmware.Core;

namespace RcFirmware.Monitor.History;

/// <summary>Reads a history file, whether or not a monitor is writing it. Rows are streamed.</summary>
internal sealed class HistoryReader(string path) : IDisposable
{
    private readonly SqliteConnection _connection = Sql.Open(path, SqliteOpenMode.ReadOnly);

    /// <summary>Opens a file that the user named.</summary>
    public static HistoryReader OpenChecked(string path) =>
        Schema.Exists(path) ? new HistoryReader(path) : throw new InputException($"There is no history in {path}. Name the monitor's file with --db.");

    /// <summary>The latest decisions, oldest first. A null network means all, and so does a null limit.</summary>
    public IEnumerable<StoredDecision> Decisions(string? network = null, int? limit = null)
    {
        string query = $"""
            SELECT network, id, round, decision, direction, first, first_id, statistic, time_ms, late,
                (SELECT json_group_array(node) FROM reports WHERE reports.decision = latest.number)
            FROM (SELECT * FROM decisions {(network is null ? "" : "WHERE network = $1")} ORDER BY time_ms DESC, number DESC LIMIT $2) AS latest
            ORDER BY time_ms, number
            """;
        return _connection.Rows(query, network, limit ?? -1).Select(row => new StoredDecision(
            Network: row.GetString(0),
            Id: row.GetString(1),
            Round: row.GetInt64(2),
            Decision: row.GetString(3),
            Direction: row.GetValue(4) as string,
            First: row.GetValue(5) as string,
            FirstId: row.GetValue(6) as long?,
            Statistic: row.GetValue(7) as double?,
            Time: DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(8)),
            Late: row.GetBoolean(9),
            ReportedBy: JsonSerializer.Deserialize<string[]>(row.GetString(10))!));
    }

    public bool HasReadings(string network, bool survey) =>
        _connection.One<bool>("SELECT EXISTS (SELECT 1 FROM sources WHERE network = $1 AND survey = $2)", network, survey);

    /// <summary>One network's readings in order of time. The network may be left out when only one has any.</summary>
    /// <exception cref="InputException">There are none, or the choice of network is open.</exception>
    public IEnumerable<StoredReading> Readings(string? network, bool survey)
    {
        const string Query = """
            SELECT node, time_ms, value FROM sources CROSS JOIN readings ON source = number
            WHERE network = $1 AND survey = $2 ORDER BY time_ms, readings.rowid
            """;
        string chosen = ChooseNetwork(network, survey);
        return _connection.Rows(Query, chosen, survey).Select(row =>
            new StoredReading(chosen, row.GetString(0), survey, DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(1)), row.GetDouble(2)));
    }

    public void Dispose() => _connection.Dispose();

    private string ChooseNetwork(string? asked, bool survey)
    {
        string[] networks = [.. _connection.Rows("SELECT DISTINCT network FROM sources WHERE survey = $1 ORDER BY 1 LIMIT 20", survey).Select(row => row.GetString(0))];
        string what = survey ? "survey readings" : "readings";
        string choices = string.Join(", ", networks.Select(name => $"'{name}'"));
        return (asked, networks) switch
        {
            (_, []) => throw new InputException($"The history holds no {what}.{(survey ? " Run the nodes in survey mode while the monitor watches." : "")}"),
            (null, [string only]) => only,
            (null, _) => throw new InputException($"Several networks have {what}. Name the network: {choices}."),
            _ => HasReadings(asked, survey) ? asked : throw new InputException($"The network '{asked}' has no {what}. These do: {choices}."),
        };
    }
}
