using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Status;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>Closes the loop for the network of a boards folder: survey, calibrate, apply, or go back.</summary>
internal sealed class Tuner(Watcher watcher, MonitorOptions options) : IAsyncDisposable
{
    // Links have worse days than the one on which they are measured.
    private const double LeastLoss = 0.1;
    private const double MostLoss = 0.6;

    private readonly BoardSite _site = options.Boards!;
    private readonly Lock _guard = new();
    private CalibrationRun? _run;

    public SettingsPublisher Publisher { get; } = new(options.Boards!, watcher, options.Broker);

    public BoardSite Site => _site;

    public CalibrationState? Calibration => _run?.State;

    public static TimeSpan SlotOf(SiteState site) =>
        TimeSpan.FromMilliseconds(Literal.DurationMs(site.Settings.Text("slot") ?? "1s"));

    /// <summary>Those that the boards detect on.</summary>
    public static string[] QuantitiesOf(SiteState site) => (site.Settings.Text("quantity") ?? "").ToLowerInvariant()
        .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Boards that have a calibration go on detecting.</summary>
    public Task<int> StartSurveyAsync()
    {
        _site.StartSurvey();
        string network = _site.Read().Network;
        watcher.History.Write(history => Surveys.Start(history, network, watcher.Now));
        return Publisher.PublishAsync();
    }

    public void FinishSurvey()
    {
        string network = _site.Read().Network;
        watcher.History.Write(history => Surveys.Close(history, network, SurveyStage.Finished));
    }

    /// <summary>Starts a calibration in place of the last, and returns at once.</summary>
    public async Task<CalibrationState> CalibrateAsync(CalibrationRequest request)
    {
        Check(request);
        SiteState site = _site.Read();
        request =
            request with { Loss = request.Loss ?? MeasuredLoss(watcher.Nodes(site.Network)) };
        CalibrationRun? old;
        CalibrationRun run;
        lock (_guard)
        {
            old = _run?.State.IsRunning == true
                ? throw new InputException("A calibration is running. Wait for it, or cancel it.")
                : _run;
            run = _run = new CalibrationRun(watcher, options.Calibrator!, site, request);
        }

        await (old?.DisposeAsync() ?? ValueTask.CompletedTask);
        return run.State;
    }

    public ValueTask CancelAsync()
    {
        lock (_guard)
        {
            (CalibrationRun? old, _run) = (_run, null);
            return old?.DisposeAsync() ?? ValueTask.CompletedTask;
        }
    }

    /// <param name="id">The calibration that the caller has seen, or null for the latest.</param>
    public Task<int> ApplyAsync(string? id)
    {
        if (_run is not { State: { Stage: CalibrationStage.Ready or CalibrationStage.Applied } ready } run)
        {
            throw new InputException("No calibration is ready to apply.");
        }

        if (id is not null && id != ready.Id)
        {
            throw new InputException("Someone has calibrated again since. Look at the new result first.");
        }

        // The boards go on publishing every reading, or a false alarm would leave nothing to learn from.
        string note = $"Calibrated for one false alarm in {ready.Request.FalseAlarmEvery}";
        run.MarkApplied(_site.Apply(SettingsFile.Parse(ready.Settings!, "the calibration"), note, keepSurvey: true));
        FinishSurvey();
        KeepSurvey(_site.Read());
        return Publisher.PublishAsync();
    }

    public Task<int> GoBackAsync(int revision)
    {
        _site.GoBack(revision);
        return Publisher.PublishAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await CancelAsync();
        await Publisher.DisposeAsync();
    }

    // As a quiet period it outlasts the other readings, so a false alarm months from now can be added to it.
    private void KeepSurvey(SiteState site) => watcher.History.Write(history =>
    {
        IEnumerable<Extract> whole = new QuietTime(history, site.Network, SlotOf(site), watcher.Now).Entries()
            .Where(entry => entry.Source == QuietSource.Survey)
            .SelectMany(entry => entry.Extracts);
        foreach (Extract extract in whole)
        {
            QuietPeriods.Add(history, site.Network, extract.Period);
        }
    });

    private static double MeasuredLoss(NodeStatus[] nodes)
    {
        double? worst = nodes.Where(node => node.Current).Max(MeanLoss);
        return Math.Round(Math.Clamp(worst ?? 0, LeastLoss, MostLoss), 2);

        static double? MeanLoss(NodeStatus node) => node.State!.Neighbours.Average(link => link.Loss);
    }

    private static void Check(CalibrationRequest request)
    {
        IReadOnlyList<QuantityGoal> goals = request.Quantities ?? [];
        string? problem = request switch
        {
            _ when !IsTime(request.FalseAlarmEvery) =>
                "Say how rare false alarms must be, as a time such as 24h or 30d.",
            { Over: not null } when !IsTime(request.Over) => "Give the time that the change may take, such as 15min.",
            { Loss: < 0 or >= 1 } => "The loss must be at least 0, and below 1.",
            _ when goals is not [{ Quantity: "value" }] && !goals.All(IsNamed)
                => "A quantity must be temperature, humidity or pressure; or value alone, for any other sensor.",
            _ when goals.DistinctBy(goal => goal.Quantity).Count() < goals.Count => "Name each quantity once.",
            _ when goals.Any(goal => goal.Direction is not (null or "up" or "down" or "both"))
                => "A direction must be up, down or both.",
            _ when goals.Any(goal => goal.SmallestChange <= 0) => "The smallest change must be above 0.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException(problem);
        }

        static bool IsNamed(QuantityGoal? goal) => Quantities.Names.Contains(goal?.Quantity);

        static bool IsTime(string? text) =>
            text is not null && !text.Any(char.IsControl) && Literal.DurationMs(text) > 0;
    }
}
