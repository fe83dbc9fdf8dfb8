using System.Text.Json;
using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;

namespace RcFirmware.Monitor.Notifying;

/// <summary>How far a row of <c>notices</c> has come. The numbers are stored.</summary>
internal enum NoticeStage
{
    Unsent = 0,

    /// <summary>The alarm has been told, and the row stays so that its end is told too.</summary>
    AwaitingEnd = 1,
}

/// <param name="Alarm">The alarm that it tells of. Such a notice is written only when it is sent.</param>
internal readonly record struct NoticeRow(long Number, NoticeStage Stage, long? Alarm);

/// <summary>The notices that wait in a history.</summary>
internal static class NoticeRows
{
    private const int MostWithoutAlarm = 100;

    public static void Add(SqliteConnection history, Notice notice) => history.Run(
        """
        INSERT INTO notices (notice) VALUES ($1);
        DELETE FROM notices WHERE number IN (
            SELECT number FROM notices WHERE alarm IS NULL ORDER BY number DESC LIMIT -1 OFFSET $2);
        """,
        JsonSerializer.Serialize(notice, MonitorJson.Format),
        MostWithoutAlarm);

    /// <summary>Those that have something to tell, oldest first.</summary>
    public static NoticeRow[] Due(SqliteConnection history)
    {
        const string Query = """
            SELECT notices.number, stage, alarm FROM notices LEFT JOIN alarms ON alarms.number = alarm
            WHERE stage = $1 OR ending <> $2 ORDER BY notices.number
            """;
        return [.. history.Rows(Query, NoticeStage.Unsent, Ending.Standing)
            .Select(row => new NoticeRow(row.GetInt64(0), (NoticeStage)row.GetInt32(1), row.GetValue(2) as long?))];
    }

    /// <returns>The notice, if there is still one to send, and whether the alarm's end is then left to tell.</returns>
    public static (Notice? Notice, bool EndIsLeft) Read(SqliteConnection history, NoticeRow row)
    {
        if (row.Alarm is not long number)
        {
            string json = history.One<string>("SELECT notice FROM notices WHERE number = $1", row.Number) ?? "null";
            return (JsonSerializer.Deserialize<Notice>(json, MonitorJson.Format), false);
        }

        StoredAlarm alarm = Alarms.Find(history, number)!;
        List<Contribution> contributions = Contributions.Of(history, alarm);
        bool stands = alarm.Ending == Ending.Standing;
        return row.Stage switch
        {
            NoticeStage.Unsent => (Notice.Of(alarm, contributions), stands),
            _ when stands => (null, true),
            _ => (EndNotices.Of(alarm, contributions, [.. Alarms.Standing(history, alarm.Network)]), false),
        };
    }

    /// <summary>An alarm that stands again by the time that its end has been told is told anew.</summary>
    public static void Finish(SqliteConnection history, long number, bool endIsLeft) => history.Run(
        """
        DELETE FROM notices WHERE number = $1 AND NOT $2
            AND NOT EXISTS (SELECT 1 FROM alarms WHERE alarms.number = notices.alarm AND ending = $3);
        UPDATE notices SET stage = $4 WHERE number = $1;
        """,
        [number, endIsLeft, Ending.Standing, endIsLeft ? NoticeStage.AwaitingEnd : NoticeStage.Unsent]);

    /// <summary>Deletes the row of a decision's alarm, and gives the stage that it had reached.</summary>
    public static NoticeStage? Remove(SqliteConnection history, StoredDecision decision) =>
        (NoticeStage?)history.One<long?>(
            """
            DELETE FROM notices WHERE alarm = (SELECT alarm FROM decisions WHERE network = $1 AND id = $2)
            RETURNING stage
            """,
            decision.Network,
            decision.Id);
}
