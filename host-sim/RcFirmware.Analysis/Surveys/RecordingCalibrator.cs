using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Learns a network's settings from a quiet recording, one quantity at a time.</summary>
public static class RecordingCalibrator
{
    /// <summary>Keys that are always learnt afresh.</summary>
    public static IReadOnlyList<string> LearntKeys { get; } =
    [
        "sigma", "mean", "leap", "threshold", "threshold-per-node", "rise-factor", "fall-factor",
        "lone-threshold", "lone-shift", "lone-rise-factor", "lone-fall-factor",
    ];

    /// <param name="plan">Its names are the recording's nodes. What its settings leave open is chosen here.</param>
    /// <param name="intervalSlots">For Page's test, the mean time between false alarms.</param>
    /// <param name="goals">The change that matters, for each quantity that has one.</param>
    /// <param name="measures">Whether to find the smallest changes too, which takes about as long again.</param>
    public static RecordingCalibration Run(
        Recording recording,
        NetworkPlan plan,
        double intervalSlots,
        long seed,
        Action<double> progress,
        IReadOnlyDictionary<Quantity, ChangeGoal>? goals = null,
        bool measures = true)
    {
        // A limit raises its alarms whatever is calibrated, so it is put aside meanwhile.
        ILookup<bool, Setting> byIsLimit = plan.Settings.ToArray()
            .Where(setting => !LearntKeys.Contains(setting.Key))
            .ToLookup(setting => Limit.IsKey(setting.Key));
        SettingsFile settings = WithNetwork(SettingsFile.Of([.. byIsLimit[false]]), recording.Slot, plan.Nodes);
        Quantity[] quantities = Quantities.In(settings);
        double eachSlots = ThresholdRule.IntervalForEach(intervalSlots, quantities.Length);
        QuantityCalibration[] learnt = [.. quantities.Select((quantity, index) =>
        {
            NetworkPlan own = plan with { Settings = settings.For(quantity) };
            long ownSeed = index == 0 ? seed : Rng.Split(seed, -index);
            ChangeGoal? goal = goals?.GetValueOrDefault(quantity);
            return new QuantityCalibrator(recording.Of(index), own, eachSlots, goal, ownSeed)
                .Run(measures, done => progress((index + done) / quantities.Length));
        })];
        SettingsFile merged = PerQuantity.Merge([.. learnt.Select(one => one.Settings)]);
        return new RecordingCalibration(
            SettingsFile.Of([.. merged.ToArray(), .. byIsLimit[true]]),
            learnt,
            intervalSlots,
            recording.SlotCount / ThresholdRule.IntervalsNeeded);
    }

    // Lone sums cost the network's sum nothing, so a network has both.
    private static SettingsFile WithNetwork(SettingsFile settings, TimeSpan slot, int nodes)
    {
        settings = settings.With("slot", $"{slot.TotalSeconds:0.###}s");
        if (new DetectionSettings(settings).Task != NodeTask.Page)
        {
            return settings;
        }

        return GossipChoice.For(slot, nodes).ApplyTo(settings.WithDefault("statistic", nodes > 1 ? "hybrid" : "sum"));
    }
}
