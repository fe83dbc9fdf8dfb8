using RcFirmware.Analysis.Surveys;
using RcFirmware.Cli.Commands.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Calibrate;

/// <summary>Tells what calibrating from a recording found, and what to doubt in it.</summary>
internal sealed class CalibrateReport(Recording recording, RecordingCalibration calibration, string path)
{
    private const double MixedScalesRatio = 10;

    private readonly DetectionSettings _detection = new(calibration.Settings);
    private readonly PageCalibration? _page = calibration.Page;

    private double? Threshold => _page is not null && _detection.Statistic != PageStatistic.Bank ? _detection.Threshold : null;

    private double? LoneThreshold => _page is not null && _detection.Statistic != PageStatistic.Sum ? _detection.LoneThreshold : null;

    public void Print(bool json)
    {
        string[] warnings = [.. Warnings()];
        if (json)
        {
            PrintJson([.. recording.Warnings, .. warnings]);
        }
        else
        {
            PrintText();
        }

        Array.ForEach(warnings, Output.Warn);
    }

    private static string Rounded(double size) => double.IsNaN(size) ? "-" : $"{double.Parse($"{size:G3}", null):0.############}";

    private void PrintText()
    {
        Console.WriteLine($"Quiet recording: {ReplayReport.Summary(recording)}.");
        Output.Table(
            ["Node", "Level", "Sigma", "Resolution", "Longest repeat"],
            calibration.Sensors.Select(sensor => new[] { sensor.Node, $"{sensor.Mean:G6}", Rounded(sensor.Sigma), Rounded(sensor.Resolution), $"{sensor.LongestRepeat}" }));
        if (_page is not null)
        {
            string[] keys = ["statistic", "threshold", "lone-threshold", "direction", "baseline", "shift", "clip"];
            Console.WriteLine($"For one false alarm in {Time(_page.IntervalSlots)}: "
                + string.Join(", ", keys.Where(key => calibration.Settings.Text(key) is not null).Select(key => $"{key} {calibration.Settings.Text(key)}")) + ".");
            Console.WriteLine($"Alarms in the quiet recording itself: {_page.QuietAlarms}.");
        }

        if (_page?.Sensitivity is { } sensitivity)
        {
            Console.WriteLine("\nThe smallest change detected 9 times in 10, in the sensors' units:");
            Output.Table(
                ["Change", "Size", "Usual delay"],
                [
                    Row("Sudden, at every sensor", sensitivity.Step),
                    Row($"Over {Time(Sensitivity.GradualSlots)}, at every sensor", sensitivity.Gradual),
                    .. recording.Nodes.Count > 1 ? [Row("Sudden, at one sensor", sensitivity.StepAtOne)] : Array.Empty<string[]>(),
                ]);
        }

        Console.WriteLine($"Wrote {path}.");

        string[] Row(string name, DetectableChange? change) => change is null ? [name, "none", "-"] : [name, Rounded(change.Size), Time(change.DelaySlots)];
    }

    private void PrintJson(string[] warnings)
    {
        Output.Json(new
        {
            Out = path,
            Nodes = recording.Nodes.Count,
            Slots = recording.SlotCount,
            SlotSeconds = Seconds(1),
            Statistic = _page is null ? (PageStatistic?)null : _detection.Statistic,
            Threshold,
            LoneThreshold,
            FalseAlarmSlots = _page?.IntervalSlots,
            FalseAlarmSeconds = Seconds(_page?.IntervalSlots),
            SupportedSeconds = Seconds(_page?.SupportedSlots),
            Extrapolated = _page?.IsExtrapolated,
            _page?.QuietAlarms,
            Sensors = calibration.Sensors.Select(sensor => new { sensor.Node, sensor.Mean, sensor.Sigma, sensor.Resolution }),
            SmallestChange = _page?.Sensitivity is { } found ? new { Step = Of(found.Step), Gradual = Of(found.Gradual), StepAtOne = Of(found.StepAtOne) } : null,
            DriftCorrelation = calibration.Drift?.Correlation,
            Warnings = warnings,
        });

        object? Of(DetectableChange? change) => change is null ? null : new { change.Size, DelaySeconds = Seconds(change.DelaySlots) };
    }

    private IEnumerable<string> Warnings()
    {
        if (_page is null)
        {
            yield return "Only the sensors' scales were learnt. This task's error rates assume independent readings, which real ones seldom are.";
        }
        else if (_page.IsExtrapolated)
        {
            yield return $"The recording is too short to support one false alarm in {Time(_page.IntervalSlots)}: its {Time(recording.SlotCount)} "
                + $"can confirm one in {Time(_page.SupportedSlots)}. The threshold is extrapolated, and knows nothing of what happens more rarely. "
                + $"Record at least {Time(recording.SlotCount * _page.IntervalSlots / _page.SupportedSlots)}.";
        }

        if (_page?.OutlierSlot is int slot)
        {
            yield return $"The recording is far less quiet near {Durations.Iso(recording.TimeOf(slot))} than elsewhere. "
                + "If something happened then, leave it out with --from and --to, and smaller changes may be detected.";
        }

        if (calibration.Drift is { } drift)
        {
            yield return $"The sensors drift together: their movements over {Time(drift.OverSlots)} have a correlation of {drift.Correlation:0.00}, "
                + $"so they average like {drift.IndependentSensors:0.0} independent ones. The threshold allows for this, but cooperation gains less; see rcnet replay --compare.";
        }

        if (calibration.Sensors.Where(sensor => double.IsNaN(sensor.Resolution)).Select(sensor => sensor.Node).ToArray() is { Length: > 0 } flat)
        {
            yield return $"Too few readings, or none that differ, from {Names.List(flat)}: the others' sigma is used. Check the sensor.";
        }

        (SensorScale calmest, SensorScale wildest) = (calibration.Sensors.MinBy(sensor => sensor.Sigma)!, calibration.Sensors.MaxBy(sensor => sensor.Sigma)!);
        if (wildest.Sigma > MixedScalesRatio * calmest.Sigma)
        {
            yield return $"{wildest.Node} varies {wildest.Sigma / calmest.Sigma:0} times as much as {calmest.Node}. If they measure different things, choose with --columns.";
        }

        if (_page?.Sensitivity is { Step: null, Gradual: null })
        {
            yield return "No change of any size was detected reliably. Choose a quieter stretch, or accept more false alarms.";
        }
        else if (_page is { Sensitivity: null } && _detection.Model != ChangeModel.Variance)
        {
            yield return "No stretch of the recording is long enough to measure the smallest detectable change.";
        }
    }

    private string Time(double slots) => Durations.Describe(recording.Slot * slots);

    private double? Seconds(double? slots) => slots is double count ? Math.Round(count * recording.Slot.TotalSeconds, 3) : null;
}
