using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Web;

/// <summary>The routes under <c>/api</c> are for users' scripts. The one under <c>/page</c> is the page's own.</summary>
internal sealed class ApiRoutes(Watcher watcher, IDemoControls? demo)
{
    private const int DecisionsOnPage = 50;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/status", context => context.JsonAsync(watcher.Status()));
        MapHistory(routes, "/api/decisions", (context, history) => context.JsonAsync(Decisions(context, history)));
        MapHistory(routes, "/api/decisions.csv", (context, history) => context.CsvAsync("decisions.csv", CsvExport.Decisions(Decisions(context, history))));
        MapHistory(routes, "/api/survey.csv", (context, history) => ReadingsCsvAsync(context, history, survey: true));
        MapHistory(routes, "/api/readings.csv", (context, history) => ReadingsCsvAsync(context, history, survey: false));
        routes.MapGet("/page/view", ViewAsync);
        if (demo is not null)
        {
            routes.MapPost("/page/demo", context => DemoRoute.ApplyAsync(context, demo));
        }
    }

    private static string? Network(HttpContext context) => context.Request.Query["network"].FirstOrDefault() is { Length: > 0 } name ? name : null;

    private static IEnumerable<StoredDecision> Decisions(HttpContext context, HistoryReader history) =>
        history.Decisions(Network(context), context.Request.Query["limit"].FirstOrDefault() switch
        {
            null => null,
            string text when int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int limit) => limit,
            _ => throw new InputException("The limit must be a whole number, 0 or more."),
        });

    private static Task ReadingsCsvAsync(HttpContext context, HistoryReader history, bool survey) =>
        context.CsvAsync(survey ? "survey.csv" : "readings.csv", CsvExport.Readings(history.Readings(Network(context), survey)));

    private Task ViewAsync(HttpContext context)
    {
        MonitorStatus status = watcher.Status();
        NetworkStatus? network = status.Networks.FirstOrDefault(network => network.Name == Network(context)) ?? status.WorstFirst().FirstOrDefault();
        return context.JsonAsync(new
        {
            status.Time,
            status.Broker,
            status.HistoryProblem,
            status.Messages,
            Networks = status.Networks.Select(other => new { other.Name, other.Verdict, NeedsAttention = other.Nodes.Any(node => node.NeedsAttention) }),
            Network = network,
            Series = network is null ? [] : watcher.Roster.Series(network.Name),
            Decisions = watcher.Recall(history => history.Decisions(network?.Name, DecisionsOnPage).ToArray()) ?? [],
            HasSurvey = network is not null && watcher.Recall(history => history.HasReadings(network.Name, survey: true)),
            HasReadings = network is not null && watcher.Recall(history => history.HasReadings(network.Name, survey: false)),
            Demo = demo is null ? null : DemoRoute.Describe(demo),
        });
    }

    private void MapHistory(IEndpointRouteBuilder routes, string path, Func<HttpContext, HistoryReader, Task> answer) => routes.MapGet(path, async context =>
    {
        try
        {
            using HistoryReader history = watcher.ReadHistory();
            await answer(context, history);
        }
        catch (InputException error)
        {
            await context.RefuseAsync(StatusCodes.Status400BadRequest, error.Message);
        }
        catch (SqliteException error) when (!context.Response.HasStarted)
        {
            await context.RefuseAsync(StatusCodes.Status503ServiceUnavailable, $"The history cannot be read. {error.Message}");
        }
    });
}
