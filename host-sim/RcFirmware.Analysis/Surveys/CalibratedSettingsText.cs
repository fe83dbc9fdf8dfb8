using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Writes a calibration as a settings file that explains itself.</summary>
public static class CalibratedSettingsText
{
    private static readonly (string Comment, string[] Keys)[] Sections =
    [
        ("The time between readings. Everything below holds for this slot only.", ["slot"]),
        ("The change to look for; shift is in sigmas.",
            ["quantity", "task", "model", "direction", "shift", "sigma-ratio"]),
        ("Each node subtracts a moving average of about this many of its own readings.", ["baseline"]),
        ("It learns a steady drift over about this many readings, and allows for it. 0 is off.", ["drift"]),
        ("Each sensor's quiet level.", ["mean"]),
        ("Each sensor's quiet deviation from its baseline. The first is for a node not named here.", ["sigma"]),
        ("A reading counts for at most this many sigmas.", ["clip"]),
        ("Three readings in a row this many sigmas from the baseline are an alarm at once.", ["leap"]),
        ("So many identical readings in a row mean a stuck sensor.", ["stuck-slots"]),
        ("A sensor that jumps to this value has a fault.", ["error-value"]),
        ("How many neighbours a node averages with in a slot, and how soon new evidence counts.",
            ["exchange-rate", "settling"]),
        ("The network's sum alarms at threshold, a node's own sum at lone-threshold.\n"
            + "# Calibrate again after changing any key above, or the number of nodes.",
            ["statistic", "threshold", "lone-threshold"]),
        ("The quieter direction multiplies the threshold by this.", ["rise-factor", "fall-factor"]),
        ("A node's own sum looks for this shift, and multiplies the lone threshold by its own factors.",
            ["lone-shift", "lone-rise-factor", "lone-fall-factor"]),
    ];

    public static string Of(RecordingCalibration calibration, Recording recording, NetworkPlan plan)
    {
        Setting[] settings = [.. calibration.Settings.ToArray().Where(setting => setting.Key != "format")];
        List<string> lines =
            [.. Heading(calibration, recording, plan), SettingsText.Line("format", $"{SettingsFile.Format}")];
        foreach ((string comment, string[] keys) in Sections)
        {
            Add(comment, keys.SelectMany(key => settings.Where(setting => setting.Key == key)));
        }

        Add("As given.", settings.Where(setting => !Sections.Any(section => section.Keys.Contains(setting.Key))));
        if (calibration.Quantities[0].Page is not null)
        {
            lines.AddRange(
                [
                    "",
                    "# For rcnet replay --compare: each detector's threshold for the same time between false alarms.",
                ]);
            Thresholds[] thresholds = [.. calibration.Quantities.Select(quantity => quantity.Page!.Thresholds)];
            lines.AddRange(ComparisonNotes.Lines(thresholds, calibration.Settings));
            SettingsBasis basis = SettingsBasis.Of(SettingsOrigin.Survey, calibration.Settings, recording.Nodes) with
            {
                FalseAlarmEvery = recording.Slot * calibration.IntervalSlots,
                Goal = GoalOf(calibration, recording.Slot),
            };
            lines.AddRange(["", basis.Lines().TrimEnd()]);
        }

        return string.Join('\n', lines) + "\n";

        void Add(string comment, IEnumerable<Setting> section)
        {
            string[] written =
                [.. section.Select(setting => SettingsText.Line(setting.Key, setting.Value, setting.Node))];
            lines.AddRange(written.Length > 0 ? ["", $"# {comment}", .. written] : []);
        }
    }

    // Learning goes on with the same goal.
    private static Goal? GoalOf(RecordingCalibration calibration, TimeSpan slot)
    {
        QuantityCalibration[] stated = [.. calibration.Quantities.Where(quantity => quantity.Page?.Goal is not null)];
        IEnumerable<string> sizes = stated.Select(quantity =>
            (calibration.Quantities.Count > 1 ? $"{Quantities.NameOf(quantity.Quantity)}:" : "")
            + SettingsText.Number(quantity.Page!.Goal!.Goal.Size));
        return stated is [var first, ..] ? new(string.Join(',', sizes), slot * first.Page!.Goal!.Goal.OverSlots) : null;
    }

    private static IEnumerable<string> Heading(RecordingCalibration calibration, Recording recording, NetworkPlan plan)
    {
        yield return $"# Written by rcnet calibrate from {Durations.Describe(recording.Duration)} of quiet readings, "
            + $"starting {Durations.Iso(recording.TimeOf(0))}.";
        if (calibration.Quantities[0].Page is null)
        {
            yield break;
        }

        yield return $"# For one false alarm in {Time(calibration.IntervalSlots)}, with {plan.Nodes} node(s), "
            + $"topology {plan.Topology.Name.ReplaceLineEndings(" ")} and {plan.Loss * 100:0.#}% of frames lost.";
        if (calibration.IsExtrapolated)
        {
            yield return "# That is extrapolated: the recording confirms no more than "
                + $"{Time(calibration.SupportedSlots)}.";
        }

        foreach (QuantityCalibration quantity in calibration.Quantities)
        {
            if (quantity.Page?.Goal?.Goal is { } goal)
            {
                string name = quantity.Quantity == Quantity.Other ? "" : $" in {Quantities.NameOf(quantity.Quantity)}";
                yield return $"# The smallest change that matters is {goal.Size:G6}{name}, "
                    + $"over {Time(goal.OverSlots)}.";
            }
        }

        string Time(double slots) => Durations.Describe(recording.Slot * slots);
    }
}
