using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>The time around an alarm: what its page shows, and what the history keeps for as long as it.</summary>
internal static class AlarmPeriods
{
    private const double SlotsAround = 120;
    private const double LeastSeconds = 30;
    private const double MostSeconds = 7200;

    // Room to zoom out from what the page shows.
    private static readonly TimeSpan Spare = TimeSpan.FromMinutes(15);

    // An alarm that stood for months must not keep months of readings.
    private static readonly TimeSpan NearAnEnd = TimeSpan.FromHours(12);

    /// <summary>There is twice as much time before it as after it, to show what was normal.</summary>
    public static Period Shown(Period during, TimeSpan slot)
    {
        double leastSeconds = Math.Clamp(SlotsAround * slot.TotalSeconds, LeastSeconds, MostSeconds);
        var margin = TimeSpan.FromSeconds(Math.Max(leastSeconds, during.Length().TotalSeconds / 2));
        return during.Widen(2 * margin, margin);
    }

    /// <summary>Gives new alarms their network's slot, so that a shorter slot later takes nothing from them.</summary>
    public static void RecordSlots(SqliteConnection history) => history.Run("""
        UPDATE alarms SET slot_seconds = known.seconds
        FROM (SELECT network, max(memory ->> 'slotSeconds') AS seconds FROM roster GROUP BY network) AS known
        WHERE slot_seconds IS NULL AND known.network = alarms.network AND known.seconds NOT NULL
        """);

    public static List<Period> Kept(SqliteConnection history, string network, DateTimeOffset now)
    {
        const string Query = """
            SELECT start_ms, CASE ending WHEN $2 THEN max(start_ms, $4) WHEN $3 THEN end_ms ELSE start_ms END,
                min(coalesce(slot_seconds, 1), $5)
            FROM alarms WHERE network = $1
            """;
        return [.. history.Rows(Query, network, Ending.Standing, Ending.Seen, now, MostSeconds)
            .SelectMany(row => Kept(new Period(row.Time(0), row.Time(1)), TimeSpan.FromSeconds(row.GetDouble(2))))];
    }

    private static IEnumerable<Period> Kept(Period during, TimeSpan slot) =>
        Shown(during, slot).Widen(Spare, Spare).Without(
        [
            Period.Always with { To = during.From - NearAnEnd },
            during.Widen(-NearAnEnd, -NearAnEnd),
            Period.Always with { From = during.To + NearAnEnd },
        ]);
}
