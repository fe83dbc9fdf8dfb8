using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Monitor.History;

/// <summary>The readings of one kind in one period.</summary>
internal readonly record struct Extract(ReadingKind Kind, Period Period);

/// <summary>History as lines of CSV, each made when it is asked for.</summary>
internal static class CsvExport
{
    /// <summary>
    /// The long table that <c>rcnet calibrate</c> reads. Where nodes give several quantities, each has a column
    /// after <c>value</c>, which scripts know by that name.
    /// </summary>
    public static IEnumerable<string> Readings(
        SqliteConnection history, string network, IReadOnlyList<Extract> extracts)
    {
        string[] named = QuantitiesIn(history, network, extracts);
        string[] columns = named.Length > 1 ? named : [];
        IEnumerable<object?[]> rows = extracts
            .SelectMany(extract => History.Readings.During(history, network, extract.Kind, extract.Period))
            .Where(reading => reading.Value is not null || columns.Any(name => reading.All.Of(name) is not null))
            .Select(object?[] (reading) =>
                [MonitorJson.Iso(reading.Time), reading.Node, reading.Value, .. columns.Select(reading.All.Of)]);
        return CsvText.Lines(["time", "node", "value", .. columns], rows);
    }

    /// <summary>The period to export as the survey: the one that was asked for, or else the latest survey's.</summary>
    /// <exception cref="InputException">It holds no reading.</exception>
    public static Period SurveyPeriod(SqliteConnection history, string network, Period? asked)
    {
        Period period = asked ?? Surveys.Of(history, network).LastOrDefault()?.Period ?? Period.Always;
        string problem = asked is null
            ? "The latest survey has no readings. To export an earlier one, give its time range."
            : "There are no survey readings in that time range.";
        return History.Readings.First(history, network, ReadingKind.Slot, period) is null
            ? throw new InputException(problem)
            : period;
    }

    /// <summary>The named quantities of which the extracts hold any reading.</summary>
    public static string[] QuantitiesIn(SqliteConnection history, string network, IReadOnlyList<Extract> extracts)
    {
        const long Step = Summaries.FineStepMs;
        return History.Readings.IsVersion1(history)
            ? []
            : [.. Quantities.Names.Where(name => extracts.Any(extract => Has(name, extract)))];

        bool Has(string name, Extract extract) => history.One<bool>(
            $"""
            SELECT 1 FROM sources CROSS JOIN summaries ON step_ms = {Step} AND source = number
            WHERE network = $1 AND survey = $2 AND time_ms > $3 - {Step} AND time_ms < $4
                AND {name}_low NOT NULL LIMIT 1
            """,
            [network, extract.Kind, extract.Period.From, extract.Period.To]);
    }

    public static IEnumerable<string> Decisions(IEnumerable<StoredDecision> decisions) => CsvText.Lines(
        [
            "time", "network", "round", "decision", "direction", "first", "first_id", "statistic", "reports",
            "reported_by", "late", "id",
        ],
        decisions.Select(decision => new object?[]
        {
            MonitorJson.Iso(decision.Time), decision.Network, decision.Round, decision.Decision, decision.Direction,
            decision.First, decision.FirstId, decision.Statistic, decision.ReportedBy.Count,
            string.Join(" | ", decision.ReportedBy), decision.Late, decision.Id,
        }));

    public static IEnumerable<string> Alarms(IEnumerable<StoredAlarm> alarms) => CsvText.Lines(
        [
            "number", "network", "start", "end", "quantity", "direction", "first", "larger", "recovered", "review",
            "limit",
        ],
        alarms.Select(alarm => new object?[]
        {
            alarm.Number, alarm.Network, MonitorJson.Iso(alarm.Start),
            alarm.End is { } end ? MonitorJson.Iso(end) : null,
            alarm.Quantity, alarm.Direction, alarm.First, alarm.Larger, alarm.Recovered,
            alarm.Review.ToString().ToLowerInvariant(), alarm.Limit,
        }));
}
