using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Learns a network's settings from a quiet recording.</summary>
public static class RecordingCalibrator
{
    private const int DriftReadings = 1_000_000;

    // A healthy sensor may one day repeat itself for longer than it did in the recording.
    private const int StuckMargin = 4;
    private const int LeastStuckSlots = 300;

    /// <summary>Keys that are always learnt afresh.</summary>
    public static IReadOnlyList<string> LearntKeys { get; } = ["sigma", "mean", "threshold", "lone-threshold"];

    /// <param name="plan">Its names are the recording's nodes. What its settings leave open is chosen here.</param>
    /// <param name="intervalSlots">For Page's test, the mean time between false alarms.</param>
    public static RecordingCalibration Run(Recording recording, NetworkPlan plan, double intervalSlots, long seed, Action<double> progress)
    {
        var quiet = new QuietReadings(recording, recording.Stretches);
        SettingsFile settings = Rewrite(plan.Settings, setting => !LearntKeys.Contains(setting.Key), []).With("slot", $"{recording.Slot.TotalSeconds:0.###}s");
        var detection = new DetectionSettings(settings);
        bool page = detection.Task == NodeTask.Page;
        bool watchesLevel = page && detection.Model != ChangeModel.Variance;
        if (page)
        {
            settings = settings.WithDefault("direction", detection.Direction.ToString().ToLowerInvariant());
        }

        (settings, double margin) = watchesLevel ? Tuning.Apply(settings, quiet, recording.Stretches.Count, intervalSlots) : (settings, 1);
        SensorScale[] scales = quiet.Scales(settings) ?? throw quiet.NoScale();
        plan = plan with { Settings = WithScales(settings, scales) };
        var drift = CommonDrift.Find(quiet.Opening(DriftReadings / plan.Nodes), settings, scales);
        if (!page)
        {
            return new RecordingCalibration(plan.Settings, scales, drift, null);
        }

        QuietRun[] runs = QuietRun.Several(recording, plan, Rng.Split(seed, 0), done => progress(0.5 * done));
        Thresholds thresholds = QuietRun.ThresholdsOf(runs, plan, intervalSlots).Times(margin);
        PageStatistic statistic = settings.Text("statistic") is null && watchesLevel && plan.Nodes > 1 ? SumOrHybrid(TrialsOf) : detection.Statistic;
        progress(0.6);
        (thresholds, int quietAlarms) = Confirm(recording, raised => raised.Apply(plan, statistic), thresholds, intervalSlots, Rng.Split(seed, 1));
        progress(0.9);
        return new RecordingCalibration(thresholds.Apply(plan, statistic).Settings, scales, drift, new PageCalibration(
            intervalSlots, recording.SlotCount / SafeThreshold.IntervalsNeeded, thresholds, quietAlarms, runs[0].OutlierSlot, watchesLevel ? TrialsOf(statistic).Measure() : null));

        ChangeTrials TrialsOf(PageStatistic kind) => new(recording, thresholds.Apply(plan, kind), scales, Rng.Split(seed, 2));
    }

    // A hybrid is a little slower for a change at every sensor, and its alarms stand longer.
    // It earns its place where it finds a clearly smaller change at one sensor.
    private static PageStatistic SumOrHybrid(Func<PageStatistic, ChangeTrials> trialsOf)
    {
        const double GainNeeded = 1.2;
        return GainNeeded * SizeAtOne(PageStatistic.Hybrid) < SizeAtOne(PageStatistic.Sum) ? PageStatistic.Hybrid : PageStatistic.Sum;

        double SizeAtOne(PageStatistic statistic) => trialsOf(statistic).Smallest(riseSlots: 1, atOne: true)?.Size ?? double.PositiveInfinity;
    }

    // With thresholds in force one long excursion can give several alarms, which counting peaks does not show.
    private static (Thresholds, int) Confirm(Recording recording, Func<Thresholds, NetworkPlan> planOf, Thresholds thresholds, double intervalSlots, long seed)
    {
        const int MostRaises = 30;
        for (int raises = 0; raises < MostRaises; raises++, thresholds = thresholds.Times(1.1))
        {
            int alarms = new Player(recording, planOf(thresholds)).PlayAll(seed).Count;
            if (alarms <= recording.SlotCount / intervalSlots)
            {
                return (thresholds, alarms);
            }
        }

        throw new InputException("No threshold keeps this recording quiet. Choose a quieter stretch with --from and --to.");
    }

    private static SettingsFile WithScales(SettingsFile settings, SensorScale[] scales)
    {
        List<string> lines = [SettingsText.Line("sigma", SettingsText.Number(scales.Select(scale => scale.Sigma).Median()))];
        lines.AddRange(scales.Select(scale => SettingsText.Line("sigma", SettingsText.Number(scale.Sigma), scale.Node)));
        if (QuietReadings.SensorOf(settings, scales[0]).BaselineSlots == 0)
        {
            // A level may be a million times its noise, so it keeps more digits.
            lines.AddRange(scales.Select(scale => SettingsText.Line("mean", $"{scale.Mean:G12}", scale.Node)));
        }

        long stuckSlots = Math.Clamp(StuckMargin * (long)scales.Where(scale => scale.Varies).Max(scale => scale.LongestRepeat), LeastStuckSlots, int.MaxValue);
        return Rewrite(settings, _ => true, lines).WithDefault("stuck-slots", $"{stuckSlots}");
    }

    private static SettingsFile Rewrite(SettingsFile settings, Func<Setting, bool> keep, IEnumerable<string> added) => SettingsFile.Parse(
        string.Join('\n', settings.ToArray().Where(keep).Select(setting => SettingsText.Line(setting.Key, setting.Value, setting.Node)).Concat(added)),
        "the calibrated settings");
}
