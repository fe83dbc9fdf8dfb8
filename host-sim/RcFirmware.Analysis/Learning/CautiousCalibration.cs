using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Learning;

/// <summary>
/// Calibrates on a history of any length. A reading wanders with the root of time, so a history that is a quarter of
/// a survey is taken to show half of what the site does, and every sigma is doubled.
/// </summary>
internal static class CautiousCalibration
{
    private const int ShortestIntervalSlots = 10;

    // The other sensors show what the site does, so a new one needs less caution than a new network.
    private const double MostSensorCaution = 4;

    /// <summary>Gives whole settings: the calibration, and what the network's own say about the site.</summary>
    /// <param name="surveyShare">The history's length over a survey's.</param>
    public static SettingsFile Run(
        Recording history, NetworkPlan network, LearningPlan plan, double surveyShare, long seed)
    {
        double share = Math.Min(1, surveyShare);
        double caution = Math.Sqrt(1 / share);
        double intervalSlots = Math.Max(ShortestIntervalSlots, share * plan.FalseAlarmEvery / history.Slot);
        Dictionary<Quantity, ChangeGoal> goals = Quantities.In(network.Settings)
            .Where(quantity => plan.Goal?.SizeOf(quantity) is not null)
            .ToDictionary(
                quantity => quantity,
                quantity => new ChangeGoal(plan.Goal!.SizeOf(quantity)!.Value / caution, plan.OverSlots(history.Slot)));
        NetworkPlan open = network with { Settings = FittedKeys.ToCalibrate(network.Settings) };
        Recording survey = plan.FalseAlarms.RepeatedIn(history, intervalSlots);
        SettingsFile fitted =
            RecordingCalibrator.Run(survey, open, intervalSlots, seed, _ => { }, goals, measures: false).Settings;

        Setting[] common = Array.FindAll(fitted.ToArray(), setting => setting is { Key: "sigma", Node: null });
        IEnumerable<Setting> all =
        [
            .. common.Select(sigma => Scaled(sigma.Value, null, caution)),
            .. history.Nodes.Select((name, node) => Scaled(
                fitted.With("node-name", name).Text("sigma")!, name, caution * SensorCaution(history, node))),
            .. fitted.ToArray().Select(setting => OnlyFor(Watched(network.Settings), fitted, setting)),
            .. FittedKeys.Without(network.Settings).ToArray(),
        ];
        var settings = SettingsFile.Of([.. all.DistinctBy(setting => (setting.Key, setting.Node))]);
        return KnownKeys.Within(plan.SettingsLevel, share < 1 ? WithStuckSlots(settings, history.Slot) : settings);
    }

    /// <summary>The quantities to find changes in. Where some have a threshold, the rest have only limits.</summary>
    public static Quantity[] Watched(SettingsFile settings) => Array.FindAll(
        Quantities.In(settings),
        quantity => !FittedKeys.HasThreshold(settings) || FittedKeys.HasThreshold(settings.For(quantity)));

    private static Setting OnlyFor(Quantity[] watched, SettingsFile fitted, Setting setting)
    {
        if (setting.Key is not ("threshold" or "lone-threshold") || watched.Length == Quantities.In(fitted).Length)
        {
            return setting;
        }

        IEnumerable<string> items = watched.Select(quantity =>
            $"{Quantities.NameOf(quantity)}:{SettingsFile.Of([setting]).For(quantity).ToArray()[0].Value}");
        return new Setting(setting.Key, setting.Node, string.Join(',', items), setting.Place);
    }

    // A sensor that came late has a shorter history than the rest.
    private static double SensorCaution(Recording history, int node)
    {
        int before = Enumerable.Range(0, history.SlotCount)
            .TakeWhile(slot => double.IsNaN(history.Reading(node, slot)))
            .Count();
        return Math.Min(MostSensorCaution, Math.Sqrt((double)history.SlotCount / (history.SlotCount - before)));
    }

    // A short history may not show how long a sound sensor repeats itself.
    private static SettingsFile WithStuckSlots(SettingsFile settings, TimeSpan slot)
    {
        double learnt = Quantities.In(settings)
            .Max(quantity => settings.For(quantity).Whole("stuck-slots", 0, 0, int.MaxValue));
        return settings.With("stuck-slots", Math.Max(learnt, GoalSettings.StuckSlots(slot)));
    }

    // The value is one number, or a list such as temperature:0.1,humidity:0.5.
    private static Setting Scaled(string sigma, string? node, double factor)
    {
        IEnumerable<string> items = sigma.Split(',').Select(item => item.Split(':')).Select(parts =>
            string.Join(':', [.. parts[..^1], SettingsText.Number(factor * Literal.Number(parts[^1]))]));
        return new Setting("sigma", node, string.Join(',', items), "the learnt settings");
    }
}
