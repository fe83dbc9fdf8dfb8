using Microsoft.Data.Sqlite;
using RcFirmware.Core;

namespace RcFirmware.Monitor.History;

/// <summary>Where a reading came from. The numbers are stored, in the column <c>sources.survey</c>.</summary>
internal enum ReadingKind
{
    /// <summary>One of a node's states in every ten seconds.</summary>
    State = 0,

    /// <summary>Each slot's, from a node in survey mode.</summary>
    Slot = 1,

    /// <summary>The states in between, kept for an hour so that live charts move smoothly.</summary>
    Detail = 2,
}

/// <param name="Value">The payload's <c>reading</c>, which is that of the node's first quantity.</param>
internal sealed record StoredReading(string Network, string Node, ReadingKind Kind, DateTimeOffset Time, double? Value)
{
    public Quantities All { get; init; } = Quantities.None;

    /// <summary>The statistic, in per cent of the threshold that was in force.</summary>
    public double? Evidence { get; init; }

    /// <summary>The same for the node's own statistic, in a hybrid test.</summary>
    public double? Lone { get; init; }

    public double? Estimate { get; init; }

    /// <summary>For a survey reading, how long after the node's last one it was taken, by the count of slots.</summary>
    public TimeSpan? AfterLast { get; init; }
}

/// <summary>Stores readings, and gives them back in order of time.</summary>
internal static class Readings
{
    public const string OfNetwork =
        "FROM sources CROSS JOIN readings ON source = number WHERE network = $1 AND survey = $2";

    private static readonly TimeSpan SortedAtOnce = TimeSpan.FromHours(1);

    /// <summary>
    /// Puts a burst of survey readings back in their slots. When a node or the monitor has only just connected,
    /// nothing but the last of the burst shows that the others were late.
    /// </summary>
    public static StoredReading[] Spread(IEnumerable<StoredReading> arrived)
    {
        StoredReading[] readings = [.. arrived];
        Dictionary<(string, string), StoredReading> later = [];
        for (int index = readings.Length - 1; index >= 0; index--)
        {
            StoredReading reading = readings[index];
            if (reading.Kind != ReadingKind.Slot)
            {
                continue;
            }

            if (later.GetValueOrDefault((reading.Network, reading.Node)) is { AfterLast: { } due } next
                && next.Time - reading.Time < due / 2)
            {
                readings[index] = reading with { Time = next.Time - due };
            }

            later[(reading.Network, reading.Node)] = readings[index];
        }

        return readings;
    }

    public static void Add(SqliteConnection history, IReadOnlyCollection<StoredReading> readings)
    {
        const string Source = """
            INSERT INTO sources (network, node, survey) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING
            """;
        const string Insert = """
            INSERT INTO readings SELECT number, $4, $5, $6, $7, $8, $9, $10, $11
            FROM sources WHERE network = $1 AND node = $2 AND survey = $3
            """;
        long lastRowId = history.One<long>("SELECT max(rowid) FROM readings");
        history.RunEach(Source, readings
            .DistinctBy(reading => (reading.Network, reading.Node, reading.Kind))
            .Select(reading => new object?[] { reading.Network, reading.Node, reading.Kind }));
        history.RunEach(Insert, readings.Select(reading => new object?[]
        {
            reading.Network, reading.Node, reading.Kind, reading.Time, reading.Value, reading.All.Temperature,
            reading.All.Humidity, reading.All.Pressure, reading.Evidence, reading.Lone, reading.Estimate,
        }));
        Summaries.AddRowsAfter(history, lastRowId);
    }

    /// <summary>Rows are streamed. It reads a file of version 1 too, which an export must not change.</summary>
    public static IEnumerable<StoredReading> During(
        SqliteConnection history, string network, ReadingKind kind, Period period)
    {
        string query = $"""
            SELECT node, time_ms, value, {QuantityColumns(history)} {OfNetwork}
                AND time_ms >= $3 AND time_ms < $4 ORDER BY time_ms, readings.rowid
            """;
        while (First(history, network, kind, period) is { } from)
        {
            DateTimeOffset to = Period.Earlier(from + SortedAtOnce, period.To);
            foreach (SqliteDataReader row in history.Rows(query, network, kind, from, to))
            {
                yield return new StoredReading(network, row.GetString(0), kind, row.Time(1), row.Number(2))
                {
                    All = new Quantities(row.Number(3), row.Number(4), row.Number(5)),
                };
            }

            period = period with { From = to };
        }
    }

    public static DateTimeOffset? First(SqliteConnection history, string network, ReadingKind kind, Period period) =>
        Extreme(history, "min", network, kind, period);

    public static DateTimeOffset? Last(SqliteConnection history, string network, ReadingKind kind, Period period) =>
        Extreme(history, "max", network, kind, period);

    /// <summary>The network that was asked for, or else the only one that has such readings.</summary>
    /// <exception cref="InputException">There are none, or the choice of network is open.</exception>
    public static string ChooseNetwork(SqliteConnection history, string? asked, ReadingKind kind)
    {
        const string Query = "SELECT DISTINCT network FROM sources WHERE survey = $1 ORDER BY 1";
        string[] networks = [.. history.Rows(Query, kind).Select(row => row.GetString(0))];
        (string what, string advice) = kind == ReadingKind.Slot
            ? ("survey readings", " Run the nodes in survey mode while the monitor watches.")
            : ("readings", "");
        string choices = string.Join(", ", networks.Take(20).Select(name => $"'{name}'"));
        return (asked, networks) switch
        {
            (_, []) => throw new InputException($"The history holds no {what}.{advice}"),
            (null, [string only]) => only,
            (null, _) => throw new InputException($"Several networks have {what}. Name the network: {choices}."),
            _ when networks.Contains(asked) => asked,
            _ => throw new InputException($"The network '{asked}' has no {what}. These do: {choices}."),
        };
    }

    public static bool IsVersion1(SqliteConnection history) => history.One<int>("PRAGMA user_version") == 1;

    private static string QuantityColumns(SqliteConnection history) =>
        string.Join(", ", Quantities.Names.Select(name => IsVersion1(history) ? "NULL" : name));

    // One step through the index for each node, rather than a pass over the period.
    private static DateTimeOffset? Extreme(
        SqliteConnection history, string function, string network, ReadingKind kind, Period period)
    {
        string query = $"""
            SELECT {function}((
                SELECT {function}(time_ms) FROM readings WHERE source = number AND time_ms >= $3 AND time_ms < $4))
            FROM sources WHERE network = $1 AND survey = $2
            """;
        return history.Rows(query, network, kind, period.From, period.To).Select(row => row.TimeOrNull(0)).First();
    }
}
