using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Calibrate;

/// <summary>What to doubt in a calibration from a recording, and what to do about it.</summary>
internal sealed class CalibrateWarnings(
    Recording recording, RecordingCalibration calibration, IReadOnlyDictionary<Quantity, ChangeGoal> goals)
{
    private const double MixedScalesRatio = 10;
    private const int MostFlawsNamed = 4;

    public IEnumerable<string> All() => Length().Concat(calibration.Quantities.SelectMany(quantity =>
    {
        string prefix = calibration.Quantities.Count > 1 ? $"{Quantities.NameOf(quantity.Quantity)}: " : "";
        IEnumerable<string> warnings =
            [.. Reach(quantity), .. Flaws(quantity), .. Site(quantity), .. Sensors(quantity)];
        return warnings.Select(warning => prefix + warning);
    }));

    private static IEnumerable<string> Sensors(QuantityCalibration quantity)
    {
        string[] flat =
            [.. quantity.Sensors.Where(sensor => double.IsNaN(sensor.Resolution)).Select(sensor => sensor.Node)];
        if (flat.Length > 0)
        {
            yield return $"Too few readings, or none that differ, from {Names.List(flat)}: the others' sigma is used. "
                + "Check the sensor.";
        }

        SensorScale calmest = quantity.Sensors.MinBy(sensor => sensor.Sigma)!;
        SensorScale wildest = quantity.Sensors.MaxBy(sensor => sensor.Sigma)!;
        if (wildest.Sigma > MixedScalesRatio * calmest.Sigma)
        {
            yield return $"{wildest.Node} varies {wildest.Sigma / calmest.Sigma:0} times as much as {calmest.Node}. "
                + "If they measure different things, choose with --columns.";
        }
    }

    private IEnumerable<string> Length()
    {
        if (calibration.Quantities[0].Page is null)
        {
            yield return "Only the sensors' scales were learnt. "
                + "This task's error rates assume independent readings, which real ones seldom are.";
        }
        else if (calibration.IsExtrapolated)
        {
            yield return $"The recording is too short to support one false alarm in {Time(calibration.IntervalSlots)}: "
                + $"its {Time(recording.SlotCount)} can confirm one in {Time(calibration.SupportedSlots)}. "
                + "The threshold is extrapolated, and knows nothing of what happens more rarely. "
                + "Record at least "
                + $"{Time(recording.SlotCount * calibration.IntervalSlots / calibration.SupportedSlots)}.";
        }
    }

    private IEnumerable<string> Reach(QuantityCalibration quantity)
    {
        string unit = Sizes.UnitOf(quantity.Settings);
        PageCalibration? page = quantity.Page;
        if (page?.Goal is { IsMet: false } result)
        {
            string possible = result.Possible is { } change
                ? $"The smallest change that is possible over that time is {Sizes.Text(change.Size)}{unit}."
                : "No change over that time was found reliably.";
            yield return $"The site is too noisy to find {Sizes.Text(result.Goal.Size)}{unit} over "
                + $"{Time(result.Goal.OverSlots)} "
                + $"with one false alarm in {Time(calibration.IntervalSlots)}. {possible} "
                + "Ask for that, or accept more false alarms.";
        }
        else if (page is { Goal: null } && goals.TryGetValue(quantity.Quantity, out ChangeGoal? goal))
        {
            yield return $"No stretch of the recording is long enough to try a change over {Time(goal.OverSlots)}, "
                + "so it may not be found. Record for longer without a gap.";
        }

        if (page?.Sensitivity is { Step: null, Gradual: null })
        {
            yield return "No change of any size was detected reliably. Choose a quieter stretch, "
                + "or accept more false alarms.";
        }
        else if (page is { Sensitivity: null }
            && new DetectionSettings(quantity.Settings).Model != ChangeModel.Variance)
        {
            yield return "No stretch of the recording is long enough to measure the smallest detectable change.";
        }

        if (page?.FasterRule is { } faster)
        {
            yield return $"Running totals would be clearly faster here: a sudden {Sizes.Text(faster.Size)}{unit} takes "
                + $"{Time(Math.Round(faster.TotalsDelaySlots))} to find, "
                + $"against {Time(Math.Round(faster.DelaySlots))}. Calibrate with --rule totals.";
        }
    }

    private IEnumerable<string> Flaws(QuantityCalibration quantity)
    {
        foreach (IGrouping<string, SetAside> flaws in quantity.SetAside.GroupBy(flaw => flaw.Node))
        {
            IEnumerable<string> named = flaws.OrderByDescending(flaw => flaw.Flaw)
                .Take(MostFlawsNamed)
                .Select(Describe);
            string more = flaws.Count() > MostFlawsNamed
                ? $"; and {flaws.Count() - MostFlawsNamed} more, which --json lists"
                : "";
            yield return $"Readings of {flaws.Key} were set aside: {string.Join("; ", named)}{more}.";
        }
    }

    private string Describe(SetAside flaw)
    {
        if (flaw.Flaw == Flaw.Dead)
        {
            return $"a dead stretch at {flaw.Value:G6}, from {At(flaw.FirstSlot)} to {At(flaw.LastSlot)}";
        }

        return flaw.LastSlot == flaw.FirstSlot
            ? $"a glitch of {flaw.Value:G6} at {At(flaw.FirstSlot)}"
            : $"glitches of {flaw.Value:G6} and {flaw.LastValue:G6} at {At(flaw.FirstSlot)} and {At(flaw.LastSlot)}";
    }

    private IEnumerable<string> Site(QuantityCalibration quantity)
    {
        if (quantity.Page?.OutlierSlot is int slot)
        {
            yield return $"The recording is far less quiet near {At(slot)} than elsewhere. "
                + "If something happened then, leave it out with --from and --to, and smaller changes may be detected.";
        }

        if (quantity.Drift is { } drift)
        {
            yield return "The sensors drift together: "
                + $"their movements over {Time(drift.OverSlots)} have a correlation of "
                + $"{drift.Correlation:0.00}, so they average like {drift.IndependentSensors:0.0} independent ones. "
                + "The threshold allows for this, but cooperation gains less; see rcnet replay --compare.";
        }
    }

    private string At(int slot) => Durations.Iso(recording.TimeOf(slot));

    private string Time(double slots) => Durations.Describe(recording.Slot * slots);
}
