using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>
/// Deletes old readings. A reading is old only if both its date and the monitor's running time say so, since the
/// date may have jumped. Those around alarms stay, and so do those that calibration needs.
/// </summary>
internal sealed class Pruning(HistoryFile file, TimeSpan keep)
{
    private const int AtOnce = 50_000;
    private static readonly TimeSpan KeepDetail = TimeSpan.FromHours(1);

    private const string DeleteReadings = $"""
        DELETE FROM readings WHERE rowid IN (
            SELECT readings.rowid {Readings.OfNetwork} AND time_ms >= $3 AND time_ms < $4 LIMIT $5)
        """;

    private const string DeleteSummaries = """
        DELETE FROM summaries WHERE step_ms = $5 AND time_ms >= $3 AND time_ms <= $4 - $5
            AND source IN (SELECT number FROM sources WHERE network = $1 AND survey = $2)
        """;

    // There is one between any two alarms of all time, and it need not be searched again each minute.
    private HashSet<Expiry> _emptied = [];

    /// <summary>Deletes few enough that no decision waits long, and says whether that was all.</summary>
    /// <param name="uptime">From the start, or from the wall clock's last step, until now.</param>
    public bool Run(Period uptime)
    {
        HashSet<Expiry> emptied = [];
        int left = AtOnce;
        file.Write(history =>
        {
            Uptimes.Record(history, uptime);
            AlarmPeriods.RecordSlots(history);
            Surveys.LimitRunning(history);
            foreach (Expiry expiry in Expired(history, uptime.To).TakeWhile(_ => left > 0))
            {
                left -= _emptied.Contains(expiry) ? 0 : Delete(history, expiry, left);
                if (left > 0)
                {
                    emptied.Add(expiry);
                }
            }

            DeleteEmptySources(history);
        });
        _emptied = emptied;
        return left > 0;
    }

    private static int Delete(SqliteConnection history, Expiry expiry, int most)
    {
        (string network, ReadingKind kind, Period old) = expiry;
        history.RunEach(
            DeleteSummaries, Summaries.StepsMs.Select(object?[] (step) => [network, kind, old.From, old.To, step]));
        return history.Run(DeleteReadings, network, kind, old.From, old.To, most);
    }

    private static void DeleteEmptySources(SqliteConnection history)
    {
        const string Empty = "FROM sources WHERE NOT EXISTS (SELECT 1 FROM readings WHERE source = number)";
        string steps = string.Join(", ", Summaries.StepsMs);
        history.Run($"DELETE FROM summaries WHERE step_ms IN ({steps}) AND source IN (SELECT number {Empty})");
        history.Run($"DELETE {Empty}");
    }

    private static IEnumerable<Period> Needed(SqliteConnection history, string network, DateTimeOffset now) =>
    [
        .. QuietPeriods.Of(history, network).Select(quiet => quiet.Period),
        .. Surveys.Running(history, network),
        .. AlarmPeriods.Kept(history, network, now),
    ];

    private List<Expiry> Expired(SqliteConnection history, DateTimeOffset now)
    {
        List<Expiry> expired = [];
        foreach (SqliteDataReader row in history.Rows("SELECT DISTINCT network, survey FROM sources"))
        {
            (string network, var kind) = (row.GetString(0), (ReadingKind)row.GetInt32(1));
            bool detail = kind == ReadingKind.Detail;
            TimeSpan age = detail && KeepDetail < keep ? KeepDetail : keep;
            Period[] kept = [.. Uptimes.Latest(history, age), .. detail ? [] : Needed(history, network, now)];
            var old = new Period(DateTimeOffset.MinValue, now - age);
            expired.AddRange(old.Without(kept).Select(period => new Expiry(network, kind, period)));
        }

        return expired;
    }

    private readonly record struct Expiry(string Network, ReadingKind Kind, Period Period);
}
