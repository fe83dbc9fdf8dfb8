using System.Text.Json;
using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>Exports the quiet readings, calibrates on them, and replays the history with the result.</summary>
internal sealed class CalibrationRun : IAsyncDisposable
{
    private const string Result = "network.conf";
    private const double ExportedShare = 0.05;
    private const double CalibratedShare = 0.85;

    // Bounds the preview's time and memory. It is a week of ten nodes with slots of 2 s.
    private const double MostPreviewReadings = 3e6;

    private readonly Watcher _watcher;
    private readonly ICalibrator _calibrator;
    private readonly SiteState _site;
    private readonly CalibrationFolder _folder = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _running;

    public CalibrationRun(Watcher watcher, ICalibrator calibrator, SiteState site, CalibrationRequest request)
    {
        (_watcher, _calibrator, _site) = (watcher, calibrator, site);
        State = new CalibrationState(Guid.NewGuid().ToString("N")[..12], request);
        _running = Task.Run(RunAsync);
    }

    public CalibrationState State { get; private set; }

    private TimeSpan Slot => Tuner.SlotOf(_site);

    public void MarkApplied(int revision) =>
        State = State with { Stage = CalibrationStage.Applied, Revision = revision };

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        _stop.Dispose();
    }

    private async Task RunAsync()
    {
        try
        {
            CalibrationInput input = _watcher.History.Read(ExportQuiet);
            State = State with { Stage = CalibrationStage.Calibrating, Progress = ExportedShare };
            JsonElement report = await _calibrator.CalibrateAsync(
                input, State.Request, Result, done => Advance(ExportedShare, CalibratedShare, done), _stop.Token);
            State = State with
            {
                Stage = CalibrationStage.Previewing,
                Progress = CalibratedShare,
                Report = report,
                Settings = await File.ReadAllTextAsync(_folder.PathOf(Result)),
            };
            Preview preview = await PreviewAsync(input with { RecordingFile = "history.csv", SettingsFile = Result });
            State = State with { Stage = CalibrationStage.Ready, Progress = 1, Preview = preview };
        }
        catch (Exception error)
        {
            // Whatever the cause, the page must say so, and not show progress for ever.
            State = State with { Stage = CalibrationStage.Failed, Error = error.Message };
        }
        finally
        {
            _folder.Dispose();
        }
    }

    private void Advance(double from, double to, double done) =>
        State = State with { Progress = Math.Max(State.Progress, from + ((to - from) * Math.Clamp(done, 0, 1))) };

    private CalibrationInput ExportQuiet(SqliteConnection history)
    {
        var time = new QuietTime(history, _site.Network, Slot, _watcher.Now);
        Extract[] quiet = time.ForCalibration(State.Request.IncludeEarlier);
        if (quiet.Length == 0)
        {
            throw new InputException("There are no quiet readings to calibrate on. Start a survey, and let it run.");
        }

        string[] recorded = CsvExport.QuantitiesIn(history, _site.Network, quiet);
        string[] wanted = State.Request.Quantities is [_, ..] goals
            ? [.. goals.Select(goal => goal.Quantity).Where(Quantities.Names.Contains)]
            : [.. Tuner.QuantitiesOf(_site).Intersect(recorded)];
        if (recorded.Length > 0 && wanted.Except(recorded).FirstOrDefault() is { } lacking)
        {
            throw new InputException($"The quiet periods have no readings of {lacking}.");
        }

        SettingsFile kept = FittedKeys.ToCalibrate(_site.Settings).WithDefault("slot", "1s");
        kept = wanted.Length > 0 ? kept.With("quantity", string.Join(',', wanted)) : kept;
        var input = new CalibrationInput(_folder.Root, "quiet.csv", "site.conf", recorded.Length > 1 ? wanted : []);
        _folder.Write(input.SettingsFile, SettingsText.Lines(kept.ToArray()));
        _folder.Export(input.RecordingFile, history, _site.Network, quiet, _stop.Token);
        State = State with { Periods = [.. quiet.Select(extract => extract.Period)] };
        return input with { FalseAlarms = time.FalseAlarms() };
    }

    private async Task<Preview> PreviewAsync(CalibrationInput input)
    {
        DateTimeOffset now = _watcher.Now;
        using SqliteConnection history = _watcher.History.OpenReader();
        var time = new QuietTime(history, _site.Network, Slot, now);

        // Readings from before the quiet periods may be of sensors that stood elsewhere.
        double seconds = Math.Min(Slot.TotalSeconds * MostPreviewReadings / Math.Max(1, _site.Boards.Count), 1e9);
        DateTimeOffset surveyed = Surveys.Of(history, _site.Network).LastOrDefault()?.Period.From ?? now;
        DateTimeOffset from = Period.Later(now.AddSeconds(-seconds), Period.Earlier(surveyed, State.Periods[0].From));
        Extract[] extracts = time.Extracts([new Period(from, now), .. State.Periods]);
        _folder.Export(input.RecordingFile, history, _site.Network, extracts, _stop.Token);
        JsonElement replay = await _calibrator.ReplayAsync(
            input, State.Request.Loss ?? 0, done => Advance(CalibratedShare, 1, done), _stop.Token);

        var whole = new Period(extracts[0].Period.From, extracts[^1].Period.To);
        StoredAlarm[] past = [.. Alarms.Latest(history, _site.Network, limit: null, whole)
            .Where(alarm => extracts.Any(extract => extract.Period.Overlaps(time.Disturbed(alarm))))];
        PreviewAlarm[] raised = replay.GetProperty("alarms").Deserialize<PreviewAlarm[]>(MonitorJson.Format)!;
        return new Preview(
            whole,
            [.. raised.Select(one => one with { IsNew = !past.Any(alarm => Same(one, alarm)) })],
            [.. past.Select(alarm => new PastAlarm(alarm, raised.Any(one => Same(one, alarm))))]);

        bool Same(PreviewAlarm one, StoredAlarm alarm) =>
            (alarm.Direction ?? one.Direction) == one.Direction
                && time.Disturbed(alarm).Overlaps(new(one.Time, one.Time));
    }
}
