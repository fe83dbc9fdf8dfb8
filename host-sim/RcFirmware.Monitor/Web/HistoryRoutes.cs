using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Web;

/// <summary>The past: charts, lists and exports. Each takes a time range.</summary>
internal sealed class HistoryRoutes(Watcher watcher)
{
    private const int MostMarks = 500;
    private static readonly TimeSpan ShortestChart = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestChart = TimeSpan.FromDays(36_600);

    public void Map(IEndpointRouteBuilder routes)
    {
        Map(routes, "/api/chart", ChartAsync);
        Map(routes, "/api/decisions", (context, history) => context.JsonAsync(DecisionsOf(context, history)));
        Map(routes, "/api/decisions.csv", (context, history) =>
            context.CsvAsync("decisions.csv", CsvExport.Decisions(DecisionsOf(context, history))));
        Map(routes, "/api/alarms", (context, history) => context.JsonAsync(AlarmsOf(context, history)));
        Map(routes, "/api/alarms.csv", (context, history) =>
            context.CsvAsync("alarms.csv", CsvExport.Alarms(AlarmsOf(context, history))));
        Map(routes, "/api/gaps", (context, history) =>
            context.JsonAsync(Gaps.During(history, context.Network(), context.Range() ?? Period.Always)));
        Map(routes, "/api/surveys", (context, history) =>
            context.JsonAsync(Surveys.Of(history, StatusRoutes.NetworkOf(context, watcher))));
        Map(routes, "/api/survey.csv", SurveyAsync);
        Map(routes, "/api/readings.csv", ReadingsAsync);
    }

    private static IEnumerable<StoredDecision> DecisionsOf(HttpContext context, SqliteConnection history) =>
        Decisions.Latest(history, context.Network(), context.Whole("limit"), context.Range());

    private static IEnumerable<StoredAlarm> AlarmsOf(HttpContext context, SqliteConnection history) =>
        Alarms.Latest(history, context.Network(), context.Whole("limit"), context.Range() ?? Period.Always);

    private static Task SurveyAsync(HttpContext context, SqliteConnection history)
    {
        string network = Readings.ChooseNetwork(history, context.Network(), ReadingKind.Slot);
        var survey = new Extract(ReadingKind.Slot, CsvExport.SurveyPeriod(history, network, context.Range()));
        return context.CsvAsync("survey.csv", CsvExport.Readings(history, network, [survey]));
    }

    private static Task ReadingsAsync(HttpContext context, SqliteConnection history)
    {
        string network = Readings.ChooseNetwork(history, context.Network(), ReadingKind.State);
        var states = new Extract(ReadingKind.State, context.Range() ?? Period.Always);
        return context.CsvAsync("readings.csv", CsvExport.Readings(history, network, [states]));
    }

    private Task ChartAsync(HttpContext context, SqliteConnection history)
    {
        string network = StatusRoutes.NetworkOf(context, watcher);
        Period period = ChartPeriod(context, history, network);
        Chart chart = Charts.Of(history, network, period);
        return context.JsonAsync(new
        {
            period.From,
            period.To,
            chart.First,
            chart.StepSeconds,
            chart.Series,
            Alarms = Alarms.Latest(history, network, MostMarks, period).ToArray(),
            Gaps = Gaps.During(history, network, period),
            HasSurvey = Readings.First(history, network, ReadingKind.Slot, period) is not null,
        });
    }

    // An end that is left open is put where the readings end, so that a young history fills its chart.
    private Period ChartPeriod(HttpContext context, SqliteConnection history, string network)
    {
        Period asked = context.Range() ?? Period.Always;
        DateTimeOffset to = asked.To == Period.Always.To ? watcher.Now : asked.To;
        if (asked.From != Period.Always.From)
        {
            return asked.From < to ? new Period(asked.From, to) : throw new InputException("'from' is in the future.");
        }

        double lastMs = Literal.DurationMs(context.Text("last") ?? "1h");
        if (!(lastMs > 0 && lastMs <= LongestChart.TotalMilliseconds))
        {
            throw new InputException("'last' must be a length of time, such as 24h.");
        }

        DateTimeOffset oldest = Enum.GetValues<ReadingKind>()
            .Min(kind => Readings.First(history, network, kind, Period.Always)) ?? to;
        return new Period(Period.Later(to.AddMilliseconds(-lastMs), Period.Earlier(oldest, to - ShortestChart)), to);
    }

    private void Map(IEndpointRouteBuilder routes, string path, Func<HttpContext, SqliteConnection, Task> answer) =>
        routes.Get(path, async context =>
        {
            using SqliteConnection history = watcher.History.OpenReader();
            await answer(context, history);
        });
}
