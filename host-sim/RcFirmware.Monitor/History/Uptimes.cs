using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>
/// The periods in which the monitor ran and the wall clock did not step. Their lengths add up to time that has
/// really passed, whatever the dates say.
/// </summary>
internal static class Uptimes
{
    // A period is brought up to date only once a minute, and a reading may be dated a little before it arrives.
    private static readonly TimeSpan Margin = TimeSpan.FromMinutes(2);

    /// <summary>Extends the latest period if it has the same start, and otherwise adds one.</summary>
    public static void Record(SqliteConnection history, Period period)
    {
        const string Extend =
            "UPDATE uptimes SET to_ms = $2 WHERE number = (SELECT max(number) FROM uptimes) AND from_ms = $1";
        if (history.Run(Extend, period.From, period.To) == 0)
        {
            history.Run("INSERT INTO uptimes VALUES (NULL, $1, $2)", period.From, period.To);
        }
    }

    /// <summary>The dates that were given to readings during the latest stretch of running time.</summary>
    public static List<Period> Latest(SqliteConnection history, TimeSpan runningTime)
    {
        List<Period> latest = [];
        foreach (SqliteDataReader row in history.Rows("SELECT from_ms, to_ms FROM uptimes ORDER BY number DESC"))
        {
            var period = new Period(row.Time(0), row.Time(1));
            if (period.Length() >= runningTime)
            {
                return [.. latest, new Period(period.To - runningTime, period.To + Margin)];
            }

            latest.Add(period.Widen(Margin, Margin));
            runningTime -= period.Length();
        }

        return latest;
    }

    /// <summary>An earlier version kept none, so it is taken to have run from its first reading to its last.</summary>
    public static void AdoptOldReadings(SqliteConnection history) => history.Run("""
        WITH spans AS (
            SELECT (SELECT min(time_ms) FROM readings WHERE source = number) AS from_ms,
                (SELECT max(time_ms) FROM readings WHERE source = number) AS to_ms
            FROM sources)
        INSERT INTO uptimes SELECT NULL, min(from_ms), max(to_ms) FROM spans HAVING min(from_ms) NOT NULL
        """);
}
