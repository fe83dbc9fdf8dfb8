using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Tuning;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Web;

/// <summary>From survey to new settings. Only the quiet periods work without a boards folder.</summary>
internal sealed class TuningRoutes(Watcher watcher, Tuner? tuner)
{
    private Tuner Tuner => tuner ?? throw new InputException(
        "Start the monitor with --boards FOLDER to survey, calibrate and apply from here.");

    private LearningLoop Learning =>
        Tuner.Learning ?? throw new InputException("This monitor does not learn. Start it with --learn.");

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.Get("/api/setup", SetupAsync);
        routes.Get("/api/detection", context => context.JsonAsync(DetectionStatus.Of(Tuner)));
        routes.Get("/api/revisions/{number:int}/change", ChangeAsync);
        routes.Get("/api/quiet.csv", QuietCsvAsync);
        routes.Post("/api/quiet", AddQuietAsync);
        routes.Post("/api/quiet/{number:int}/remove", RemoveQuietAsync);
        Act(routes, "/api/survey/start", _ => Tuner.StartSurveyAsync());
        Act(routes, "/api/survey/finish", _ => Task.Run(Tuner.FinishSurvey));
        Act(routes, "/api/calibration", CalibrateAsync);
        Act(routes, "/api/calibration/cancel", _ => Tuner.CancelAsync().AsTask());
        Act(routes, "/api/calibration/apply", context => Tuner.ApplyAsync(context.Text("id")));
        Act(routes, "/api/revisions/{number:int}/restore", context => Tuner.GoBackAsync(context.Number()));
        Act(routes, "/api/learning/pause", _ => Task.Run(() => Learning.SetPaused(true)));
        Act(routes, "/api/learning/resume", _ => Task.Run(() => Learning.SetPaused(false)));
        Act(routes, "/api/publish", _ => Tuner.Publisher.PublishAsync(again: true));
    }

    private void Act(IEndpointRouteBuilder routes, string path, Func<HttpContext, Task> act) =>
        routes.Post(path, context => ActAsync(context, act));

    private async Task ActAsync(HttpContext context, Func<HttpContext, Task> act)
    {
        // A page that shows another network must not change this one.
        string own = Tuner.Site.Read().Network;
        if (context.Network() is { } asked && asked != own)
        {
            throw new InputException($"The boards folder is that of the network '{own}', not '{asked}'.");
        }

        await act(context);
        await SetupAsync(context);
    }

    private async Task CalibrateAsync(HttpContext context) =>
        await Tuner.CalibrateAsync(await context.BodyAsync<CalibrationRequest>());

    private Task SetupAsync(HttpContext context) => context.JsonAsync(TuningStatus.Of(Tuner, watcher));

    private Task ChangeAsync(HttpContext context)
    {
        BoardSite site = Tuner.Site;
        return context.JsonAsync(SettingsChange.Between(
            context.Whole("from") is int from ? site.Read(from) : site.Read().Settings, site.Read(context.Number())));
    }

    private string NetworkOf(HttpContext context) =>
        context.Network() ?? tuner?.Site.Read().Network ?? StatusRoutes.NetworkOf(context, watcher);

    private async Task QuietCsvAsync(HttpContext context)
    {
        string network = NetworkOf(context);
        using SqliteConnection history = watcher.History.OpenReader();
        Extract[] quiet = new QuietTime(history, network, watcher.SlotOf(network), watcher.Now)
            .ForCalibration(includeEarlier: context.Text("includeEarlier") == "true");
        await (quiet.Length > 0
            ? context.CsvAsync("quiet.csv", CsvExport.Readings(history, network, quiet))
            : throw new InputException("There are no quiet readings. Run a survey first."));
    }

    private Task AddQuietAsync(HttpContext context)
    {
        string network = NetworkOf(context);
        Period asked = context.Text("from") is not null && context.Text("to") is not null
            ? context.Range()!.Value
            : throw new InputException("Give the period's 'from' and 'to'.");

        // No one can vouch for what has yet to happen.
        Period period = asked with { To = Period.Earlier(asked.To, watcher.Now) };
        return context.JsonAsync(watcher.History.Write(history =>
            new QuietTime(history, network, watcher.SlotOf(network), watcher.Now).Extracts([period]).Length > 0
                ? new QuietPeriod(QuietPeriods.Add(history, network, period), period, null)
                : throw new InputException("That period has no survey readings to calibrate on.")));
    }

    private Task RemoveQuietAsync(HttpContext context) =>
        watcher.History.Write(history => QuietPeriods.Remove(history, context.Number()))
            ? context.JsonAsync(new { Removed = context.Number() })
            : throw new KeyNotFoundException($"There is no quiet period {context.Number()}.");
}
