using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>Closes the loop for the network of a boards folder: survey, calibrate, apply, or go back.</summary>
internal sealed class Tuner : IAsyncDisposable
{
    private const string Source = "the calibration";

    private readonly Watcher _watcher;
    private readonly BoardSite _site;
    private readonly ICalibrator _calibrator;
    private readonly SiteFollower _follower;
    private readonly Lock _guard = new();
    private CalibrationRun? _run;

    public Tuner(Watcher watcher, MonitorOptions options)
    {
        (_watcher, _site, _calibrator) = (watcher, options.Boards!, options.Calibrator!);
        Publisher = new SettingsPublisher(watcher, options);
        _follower = new SiteFollower(watcher, _site, Publisher);
        Learning = options.Learning is null ? null : new LearningLoop(watcher, Publisher, options);
        watcher.SettingsProblems = ProblemsOf;
    }

    public SettingsPublisher Publisher { get; }

    /// <summary>Null unless the monitor was told to learn.</summary>
    public LearningLoop? Learning { get; }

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
        _watcher.History.Write(history => Surveys.Start(history, network, _watcher.Now));
        return Publisher.PublishAsync();
    }

    public void FinishSurvey()
    {
        string network = _site.Read().Network;
        _watcher.History.Write(history => Surveys.Close(history, network, SurveyStage.Finished));
    }

    /// <summary>Starts a calibration in place of the last, and returns at once.</summary>
    public async Task<CalibrationState> CalibrateAsync(CalibrationRequest request)
    {
        Check(request);
        SiteState site = _site.Read();
        request = request with { Loss = request.Loss ?? NetworkFacts.Loss(_watcher.Nodes(site.Network)) };
        CalibrationRun? old;
        CalibrationRun run;
        lock (_guard)
        {
            old = _run?.State.IsRunning == true
                ? throw new InputException("A calibration is running. Wait for it, or cancel it.")
                : _run;
            run = _run = new CalibrationRun(_watcher, _calibrator, site, request);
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
        SettingsFile settings = ForFirmware(ready.Settings!, _site.Read());
        run.MarkApplied(_site.Apply(settings, note, keepSurvey: true, SettingsBasis.Read(ready.Settings!, Source)));
        FinishSurvey();
        KeepSurvey(_site.Read());
        return Publisher.PublishAsync();
    }

    /// <summary>What applying the calibration would change. Null unless one is ready.</summary>
    public SettingsChange? ChangeByCalibration(SiteState site) =>
        Calibration is { Stage: CalibrationStage.Ready, Settings: { } text }
            ? SettingsChange.Between(site.Settings, _site.With(ForFirmware(text, site)).With("survey", "on"))
            : null;

    /// <summary>It pauses learning, which would otherwise undo it.</summary>
    public Task<int> GoBackAsync(int revision)
    {
        // A revision that does not exist must leave learning as it is.
        _ = _site.Read(revision);
        Learning?.SetPaused(true);
        _site.GoBack(revision);
        return Publisher.PublishAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await CancelAsync();
        await (Learning?.DisposeAsync() ?? ValueTask.CompletedTask);
        Publisher.Dispose();
        await _follower.DisposeAsync();
    }

    // As a quiet period it outlasts the other readings, so a false alarm months from now can be added to it.
    private void KeepSurvey(SiteState site) => _watcher.History.Write(history =>
    {
        IEnumerable<Extract> whole = new QuietTime(history, site.Network, SlotOf(site), _watcher.Now).Entries()
            .Where(entry => entry.Source == QuietSource.Survey)
            .SelectMany(entry => entry.Extracts);
        foreach (Extract extract in whole)
        {
            QuietPeriods.Add(history, site.Network, extract.Period);
        }
    });

    // The page lists what is wrong with a folder that cannot be read.
    private IEnumerable<Problem> ProblemsOf(string network, IReadOnlyList<NodeStatus> nodes)
    {
        try
        {
            SiteState site = _site.Read();
            return site.Network == network
                ? [.. SettingsProblems.Of(site, nodes, Learning?.Status(site), Publisher.Problem)]
                : [];
        }
        catch (Exception error)
            when (error is InputException or IOException or UnauthorizedAccessException or SqliteException)
        {
            return [];
        }
    }

    private SettingsFile ForFirmware(string calibration, SiteState site) => KnownKeys.Within(
        NetworkFacts.SettingsLevel(site, _watcher.Nodes(site.Network)), SettingsFile.Parse(calibration, Source));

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
