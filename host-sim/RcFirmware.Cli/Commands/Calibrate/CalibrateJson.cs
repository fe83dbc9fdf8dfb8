using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Calibrate;

/// <summary>
/// What calibrating from a recording found, for programs. The first quantity's fields also stand at the top.
/// </summary>
internal sealed class CalibrateJson(Recording recording, RecordingCalibration calibration)
{
    public void Print(string path, IEnumerable<string> warnings)
    {
        Learnt[] quantities = [.. calibration.Quantities.Select(Describe)];
        Learnt first = quantities[0];
        bool page = first.QuietAlarms is not null;
        TotalsGain? gain = calibration.Quantities.Select(quantity => quantity.Page?.FasterRule)
            .OfType<TotalsGain>()
            .FirstOrDefault();
        Output.Json(new
        {
            Out = path,
            Nodes = recording.Nodes.Count,
            Slots = recording.SlotCount,
            SlotSeconds = Seconds(1),
            Statistic = page ? new DetectionSettings(calibration.Settings).Statistic : (PageStatistic?)null,
            first.Threshold,
            first.LoneThreshold,
            FalseAlarmSlots = page ? calibration.IntervalSlots : (double?)null,
            FalseAlarmSeconds = page ? Seconds(calibration.IntervalSlots) : null,
            SupportedSeconds = page ? Seconds(calibration.SupportedSlots) : null,
            Extrapolated = page ? calibration.IsExtrapolated : (bool?)null,
            QuietAlarms = page ? quantities.Sum(quantity => quantity.QuietAlarms) : null,
            first.Goal,
            first.SmallestChange,
            first.Sensors,
            first.SetAside,
            first.DriftCorrelation,
            Quantities = quantities,
            FasterRule = gain is null
                ? null
                : new { Rule = SharingRule.Totals, Slots = gain.TotalsDelaySlots, PresentSlots = gain.DelaySlots },
            Warnings = warnings,
        });
    }

    private Learnt Describe(QuantityCalibration quantity)
    {
        var detection = new DetectionSettings(quantity.Settings);
        PageCalibration? page = quantity.Page;
        Sensitivity? found = page?.Sensitivity;
        return new Learnt(
            Sizes.NameOf(quantity.Quantity, recording),
            page is not null && detection.Statistic != PageStatistic.Bank ? detection.Threshold : null,
            page is not null && detection.Statistic != PageStatistic.Sum ? detection.LoneThreshold : null,
            page?.QuietAlarms,
            page?.Goal is { } goal ? Describe(goal) : null,
            found is null
                ? null
                : new
                {
                    Step = Describe(found.Step),
                    Gradual = Describe(found.Gradual),
                    StepAtOne = Describe(found.StepAtOne),
                },
            quantity.Sensors.Select(sensor => new { sensor.Node, sensor.Mean, sensor.Sigma, sensor.Resolution }),
            quantity.SetAside.Select(flaw =>
                new { flaw.Node, Kind = flaw.Flaw, From = At(flaw.FirstSlot), To = At(flaw.LastSlot), flaw.Value }),
            quantity.Drift?.Correlation);
    }

    private object Describe(GoalResult result) => new
    {
        result.Goal.Size,
        OverSeconds = Seconds(result.Goal.OverSlots),
        Met = result.IsMet,
        result.Trials,
        result.Found,
        DelaySeconds = Seconds(result.DelaySlots),
        result.ThirdsIgnored,
        PossibleSize = result.Possible?.Size,
    };

    private object? Describe(DetectableChange? change) =>
        change is null ? null : new { change.Size, DelaySeconds = Seconds(change.DelaySlots) };

    private string At(int slot) => Durations.Iso(recording.TimeOf(slot));

    private double? Seconds(double? slots) =>
        slots is double count ? Math.Round(count * recording.Slot.TotalSeconds, 3) : null;

    private sealed record Learnt(
        string? Quantity,
        double? Threshold,
        double? LoneThreshold,
        int? QuietAlarms,
        object? Goal,
        object? SmallestChange,
        IEnumerable<object> Sensors,
        IEnumerable<object> SetAside,
        double? DriftCorrelation);
}
