using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>Deletes old readings, but not those of quiet periods, which the next calibration needs.</summary>
internal static class Pruning
{
    private const int AtOnce = 50_000;
    private static readonly TimeSpan KeepDetail = TimeSpan.FromHours(1);

    /// <summary>Deletes few enough that no decision waits long, and says whether that was all.</summary>
    public static bool Run(SqliteConnection history, DateTimeOffset now, TimeSpan keep)
    {
        const string DeleteReadings = $"""
            DELETE FROM readings WHERE rowid IN (
                SELECT readings.rowid {Readings.OfNetwork} AND time_ms >= $3 AND time_ms < $4 LIMIT $5)
            """;
        const string DeleteSummaries = """
            DELETE FROM summaries WHERE step_ms = $5 AND time_ms >= $3 AND time_ms <= $4 - $5
                AND source IN (SELECT number FROM sources WHERE network = $1 AND survey = $2)
            """;
        int left = AtOnce;
        foreach ((string network, ReadingKind kind, Period old) in Expired(history, now, keep))
        {
            left -= history.Run(DeleteReadings, network, kind, old.From, old.To, left);
            history.RunEach(
                DeleteSummaries, Summaries.StepsMs.Select(object?[] (step) => [network, kind, old.From, old.To, step]));
        }

        const string Empty = "FROM sources WHERE NOT EXISTS (SELECT 1 FROM readings WHERE source = number)";
        string steps = string.Join(", ", Summaries.StepsMs);
        history.Run($"DELETE FROM summaries WHERE step_ms IN ({steps}) AND source IN (SELECT number {Empty})");
        history.Run($"DELETE {Empty}");
        return left > 0;
    }

    private static List<(string Network, ReadingKind Kind, Period Old)> Expired(
        SqliteConnection history, DateTimeOffset now, TimeSpan keep)
    {
        List<(string, ReadingKind, Period)> expired = [];
        foreach (SqliteDataReader row in history.Rows("SELECT DISTINCT network, survey FROM sources"))
        {
            (string network, var kind) = (row.GetString(0), (ReadingKind)row.GetInt32(1));
            bool detail = kind == ReadingKind.Detail;
            TimeSpan age = detail && KeepDetail < keep ? KeepDetail : keep;
            IEnumerable<Period> pinned = detail ? [] : QuietPeriods.Of(history, network).Select(quiet => quiet.Period);
            var old = new Period(DateTimeOffset.MinValue, now - age);
            expired.AddRange(old.Without(pinned).Select(period => (network, kind, period)));
        }

        return expired;
    }
}
