using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>
/// The lowest and highest of each series in every two minutes, ten minutes and hour. A month's chart reads these,
/// which are thousands, and not the readings, which are millions.
/// </summary>
internal static class Summaries
{
    public const long FineStepMs = 120_000;
    public const long CoarseStepMs = 3_600_000;

    /// <summary>Each is a multiple of the one before.</summary>
    public static readonly long[] StepsMs = [FineStepMs, 600_000, CoarseStepMs];

    /// <summary>The columns of <c>readings</c> that can be charted.</summary>
    public static readonly string[] Series = ["value", .. Quantities.Names, "evidence", "lone", "estimate"];

    /// <summary>The lowest and highest of each series, over a group of readings.</summary>
    public static readonly string OfReadings = string.Join(", ", Series.Select(name =>
        $"min({Charted(name)}), max({Charted(name)})"));

    /// <summary>The same over a group of summaries.</summary>
    public static readonly string OfSummaries =
        string.Join(", ", Series.Select(name => $"min({name}_low), max({name}_high)"));

    // Keeps the sorting of an upgraded file's readings within memory.
    private const long RowsAtOnce = 200_000;

    private static readonly string Merge = "ON CONFLICT DO UPDATE SET "
        + string.Join(", ", Series.Select(name => $"{Widen($"{name}_low", "min")}, {Widen($"{name}_high", "max")}"));

    private static readonly string Columns = string.Join(", ", Series.Select(name => $"{name}_low, {name}_high"));

    private static readonly string Add = $"""
        WITH steps(step) AS (VALUES {string.Join(", ", StepsMs.Select(step => $"({step})"))}),
            fine(source, time_ms, {Columns}) AS MATERIALIZED (
                SELECT source, time_ms / {FineStepMs} * {FineStepMs}, {OfReadings} FROM readings NOT INDEXED
                WHERE rowid > $1 AND rowid <= $2 AND +source NOT IN (SELECT number FROM sources WHERE survey = $3)
                GROUP BY 1, 2)
        INSERT INTO summaries SELECT step, source, time_ms / step * step, {OfSummaries} FROM steps, fine
        GROUP BY 1, 2, 3 {Merge}
        """;

    public static void AddRowsAfter(SqliteConnection history, long rowId)
    {
        const string Next = "SELECT min(rowid) - 1 FROM readings WHERE rowid > $1";
        while (history.One<long?>(Next, rowId) is long after)
        {
            rowId = after + RowsAtOnce;
            history.Run(Add, after, rowId, ReadingKind.Detail);
        }
    }

    // A value is charted by itself only where it has no quantity's name to go by.
    private static string Charted(string name) =>
        name == "value" ? $"iif(coalesce({string.Join(", ", Quantities.Names)}) IS NULL, value, NULL)" : name;

    // SQLite's min and max of two values give null if either is null.
    private static string Widen(string column, string function) =>
        $"{column} = coalesce({function}({column}, excluded.{column}), {column}, excluded.{column})";
}
