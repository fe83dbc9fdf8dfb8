using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Learns a network's settings from a quiet recording, one quantity at a time.</summary>
public static class RecordingCalibrator
{
    private const double TuningShare = 0.3;

    /// <summary>Keys that are always learnt afresh.</summary>
    public static IReadOnlyList<string> LearntKeys { get; } = ["sigma", "mean", "leap", "threshold", "lone-threshold"];

    /// <param name="plan">Its names are the recording's nodes. What its settings leave open is chosen here.</param>
    /// <param name="intervalSlots">For Page's test, the mean time between false alarms.</param>
    /// <param name="goals">The change that matters, for each quantity that has one.</param>
    public static RecordingCalibration Run(
        Recording recording,
        NetworkPlan plan,
        double intervalSlots,
        long seed,
        Action<double> progress,
        IReadOnlyDictionary<Quantity, ChangeGoal>? goals = null)
    {
        SettingsFile settings = SettingsFile.Of(
            [.. plan.Settings.ToArray().Where(setting => !LearntKeys.Contains(setting.Key))])
            .With("slot", $"{recording.Slot.TotalSeconds:0.###}s");
        Quantity[] quantities = Quantities.In(settings);
        double eachSlots = SafeThreshold.IntervalForEach(intervalSlots, quantities.Length);
        QuantityCalibrator[] calibrators = [.. quantities.Select((quantity, index) =>
        {
            progress(TuningShare * index / quantities.Length);
            NetworkPlan own = plan with { Settings = settings.For(quantity) };
            return new QuantityCalibrator(recording.Of(index), own, eachSlots, goals?.GetValueOrDefault(quantity));
        })];

        // Nodes have one statistic, and a hybrid includes the sum.
        PageStatistic statistic = calibrators.Max(calibrator => calibrator.Statistic);
        QuantityCalibration[] learnt = [.. calibrators.Select((calibrator, index) => calibrator.Finish(
            statistic,
            index == 0 ? seed : Rng.Split(seed, -index),
            done => progress(TuningShare + ((1 - TuningShare) * (index + done) / quantities.Length))))];
        double supportedSlots = recording.SlotCount / SafeThreshold.IntervalsNeeded;
        return new RecordingCalibration(
            PerQuantity.Merge([.. learnt.Select(one => one.Settings)]), learnt, intervalSlots, supportedSlots);
    }
}
