using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>How a survey stands. The numbers are stored.</summary>
internal enum SurveyStage
{
    Running = 0,

    /// <summary>
    /// A person ended it. The nodes may go on publishing every reading, and those belong to no survey.
    /// </summary>
    Finished = 1,

    /// <summary>The nodes left survey mode. When they enter it again, that is a new survey.</summary>
    Stopped = 2,
}

internal sealed record Survey(long Number, Period Period, SurveyStage Stage);

/// <summary>Tells one survey from the next, so that an old one never mixes with a new one unasked.</summary>
internal static class Surveys
{
    // A shorter silence is taken for an outage within one survey.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromHours(1);
    private static readonly TimeSpan Instant = TimeSpan.FromMilliseconds(1);

    // Enough to confirm one false alarm a month. Nodes that survey for ever must not fill the disk.
    private static readonly TimeSpan LongestSurvey = TimeSpan.FromDays(90);

    /// <summary>Oldest first.</summary>
    public static List<Survey> Of(SqliteConnection history, string network)
    {
        const string Query = "SELECT number, start_ms, end_ms, stage FROM surveys WHERE network = $1 ORDER BY number";
        return Readings.IsVersion1(history)
            ? [.. Runs(history, network).Select(run => new Survey(0, run, SurveyStage.Running))]
            : [.. history.Rows(Query, network).Select(Read)];

        static Survey Read(SqliteDataReader row) =>
            new(row.GetInt64(0), new Period(row.Time(1), row.Time(2)), (SurveyStage)row.GetInt32(3));
    }

    /// <summary>The time from the start of a running survey, if there is one. Its readings must be kept.</summary>
    public static IEnumerable<Period> Running(SqliteConnection history, string network) => Of(history, network)
        .Where(survey => survey.Stage == SurveyStage.Running)
        .Select(survey => survey.Period with { To = DateTimeOffset.MaxValue });

    /// <summary>Moves the start of a survey that has run too long, so that it has the length that is kept.</summary>
    public static void LimitRunning(SqliteConnection history) => history.Run(
        "UPDATE surveys SET start_ms = end_ms - $2 WHERE stage = $1 AND start_ms < end_ms - $2",
        SurveyStage.Running,
        (long)LongestSurvey.TotalMilliseconds);

    public static void Start(SqliteConnection history, string network, DateTimeOffset now)
    {
        Close(history, network, SurveyStage.Stopped);
        Insert(history, network, new Period(now, now));
    }

    /// <summary>Starts one that was asked for at that time by other means, unless it is on record already.</summary>
    public static void StartIfFinishedBefore(SqliteConnection history, string network, DateTimeOffset asked)
    {
        if (Of(history, network) is [.., { Stage: SurveyStage.Finished } last] && last.Period.To < asked)
        {
            Start(history, network, asked);
        }
    }

    /// <param name="stage">Finished or stopped. A survey never goes back to an earlier stage.</param>
    public static void Close(SqliteConnection history, string network, SurveyStage stage) =>
        history.Run("UPDATE surveys SET stage = $2 WHERE network = $1 AND stage < $2", network, stage);

    /// <summary>Ends a running survey that is long enough, so that its readings are pruned like others.</summary>
    public static void FinishIfLongerThan(SqliteConnection history, string network, TimeSpan length)
    {
        if (Of(history, network) is [.., { Stage: SurveyStage.Running } last] && last.Period.Length() > length)
        {
            Close(history, network, SurveyStage.Finished);
        }
    }

    /// <summary>Extends each network's survey over new readings, or starts one with them.</summary>
    public static void Follow(SqliteConnection history, IEnumerable<StoredReading> readings)
    {
        foreach (StoredReading[] run in readings.Where(reading => reading.Kind == ReadingKind.Slot)
            .GroupBy(reading => reading.Network, (_, run) => run.OrderBy(reading => reading.Time).ToArray()))
        {
            Follow(history, run[0].Network, new Period(run[0].Time, run[^1].Time + Instant));
        }
    }

    public static void AdoptOldReadings(SqliteConnection history)
    {
        const string Networks = "SELECT DISTINCT network FROM sources WHERE survey = 1";
        foreach (string network in history.Rows(Networks).Select(row => row.GetString(0)).ToList())
        {
            Runs(history, network).ToList().ForEach(run => Follow(history, network, run));
        }
    }

    private static void Follow(SqliteConnection history, string network, Period heard)
    {
        const string Latest =
            "SELECT number, end_ms, stage FROM surveys WHERE network = $1 ORDER BY number DESC LIMIT 1";
        (long number, DateTimeOffset end, SurveyStage stage) = history.Rows(Latest, network)
            .Select(row => (row.GetInt64(0), row.Time(1), (SurveyStage)row.GetInt32(2)))
            .FirstOrDefault((0, heard.From, SurveyStage.Stopped));
        if (stage == SurveyStage.Running && heard.From - end <= LongestSilence)
        {
            history.Run("UPDATE surveys SET end_ms = max(end_ms, $2) WHERE number = $1", number, heard.To);
        }
        else if (stage != SurveyStage.Finished)
        {
            Close(history, network, SurveyStage.Stopped);
            Insert(history, network, heard);
        }
    }

    private static void Insert(SqliteConnection history, string network, Period period) => history.Run(
        "INSERT INTO surveys VALUES (NULL, $1, $2, $3, $4)", network, period.From, period.To, SurveyStage.Running);

    // A file of version 1 has only its silences to go by.
    private static IEnumerable<Period> Runs(SqliteConnection history, string network)
    {
        Period rest = Period.Always;
        while (Readings.First(history, network, ReadingKind.Slot, rest) is { } start)
        {
            DateTimeOffset end = start + Instant;
            while (Readings.Last(history, network, ReadingKind.Slot, new(end, end + LongestSilence + Instant))
                is { } last)
            {
                end = last + Instant;
            }

            yield return new Period(start, end);
            rest = rest with { From = end };
        }
    }
}
