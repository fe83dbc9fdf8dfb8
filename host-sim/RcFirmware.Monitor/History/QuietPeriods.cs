using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>A time in which, a person says, nothing happened that should raise an alarm.</summary>
/// <param name="Alarm">The alarm that was marked false, if that is how it was chosen.</param>
internal sealed record QuietPeriod(long Number, Period Period, long? Alarm);

internal static class QuietPeriods
{
    public static List<QuietPeriod> Of(SqliteConnection history, string network) =>
    [
        .. history.Rows("SELECT number, from_ms, to_ms, alarm FROM quiet WHERE network = $1 ORDER BY from_ms", network)
            .Select(row => new QuietPeriod(row.GetInt64(0), new(row.Time(1), row.Time(2)), row.GetValue(3) as long?)),
    ];

    /// <summary>Gives the period's number.</summary>
    public static long Add(SqliteConnection history, string network, Period period, long? alarm = null) =>
        history.One<long>(
            "INSERT OR REPLACE INTO quiet VALUES (NULL, $1, $2, $3, $4) RETURNING number",
            [network, period.From, period.To, alarm]);

    public static bool Remove(SqliteConnection history, long number) =>
        history.Run("DELETE FROM quiet WHERE number = $1", number) > 0;

    public static void RemoveAround(SqliteConnection history, long alarm) =>
        history.Run("DELETE FROM quiet WHERE alarm = $1", alarm);
}
