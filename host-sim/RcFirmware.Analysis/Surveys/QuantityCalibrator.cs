using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Calibrates one quantity: cleans its survey, chooses a front end, and learns each sensor's scale.</summary>
internal sealed class QuantityCalibrator
{
    private const int DriftReadings = 1_000_000;

    // A healthy sensor may one day repeat itself for longer than it did in the recording.
    private const int StuckMargin = 4;
    private const int LeastStuckSlots = 300;

    // A leap is an alarm whatever the sums say, so it lies well beyond anything in the survey.
    private const double LeapMargin = 2;
    private const double LeastLeap = 10;

    private const double WarmestSite = 50;

    private readonly Survey _survey;
    private readonly NetworkPlan _plan;
    private readonly DetectionSettings _detection;
    private readonly double _intervalSlots;
    private readonly ChangeGoal? _goal;

    public QuantityCalibrator(Recording recording, NetworkPlan plan, double intervalSlots, ChangeGoal? goal)
    {
        SettingsFile settings = WithRangeFor(recording, plan.Settings);
        (_detection, _intervalSlots, _goal) = (new DetectionSettings(settings), intervalSlots, goal);
        _survey = Survey.Of(recording, settings);
        if (_detection.Task == NodeTask.Page)
        {
            settings = settings.WithDefault("direction", _detection.Direction.ToString().ToLowerInvariant());
        }

        Tuned tuned = (WatchesLevel, goal) switch
        {
            (false, _) => new Tuned(settings, _detection.Statistic),
            (true, null) => Tuning.Choose(new Candidates(_survey, settings, intervalSlots), recording.Slot),
            _ => GoalTuning.Choose(_survey, settings, intervalSlots, goal),
        };
        _plan = plan with { Settings = tuned.Settings };
        Statistic = tuned.Statistic;
    }

    /// <summary>The one that suits this quantity.</summary>
    public PageStatistic Statistic { get; }

    private bool WatchesLevel => _detection.Task == NodeTask.Page && _detection.Model != ChangeModel.Variance;

    public QuantityCalibration Finish(PageStatistic statistic, long seed, Action<double> progress)
    {
        var scales = new Scales(_survey);
        SensorScale[]? found = WatchesLevel ? Candidates.Measure(scales, _plan.Settings) : scales.With(_plan.Settings);
        SensorScale[] measured = found ?? throw scales.NoScale();
        double factor = _goal is null ? 1 : GoalTuning.SigmaFactor(measured, _goal);
        SensorScale[] used = [.. measured.Select(scale => scale with { Sigma = factor * scale.Sigma })];
        SettingsFile settings = WithScales(_plan.Settings, used);
        var drift = CommonDrift.Find(_survey.Opening(DriftReadings / _survey.NodeCount), _plan.Settings, measured);
        if (_detection.Task != NodeTask.Page)
        {
            return new QuantityCalibration(_detection.Quantity, settings, measured, _survey.SetAside, drift, null);
        }

        Survey survey = _survey.WithHabits();
        NetworkPlan plan = WithLeap(_plan with { Settings = settings }, survey, Leap(survey, used), seed);
        FrontEnd? frontEnd = WatchesLevel ? new FrontEnd(survey, _plan.Settings, used, _intervalSlots) : null;
        var fitting = new ThresholdFitting(survey, plan, used, statistic, seed);
        PageCalibration page = fitting.Run(frontEnd, _intervalSlots, _goal, progress);
        settings = page.Thresholds.Apply(plan, statistic).Settings;
        return new QuantityCalibration(_detection.Quantity, settings, measured, _survey.SetAside, drift, page);
    }

    // A pressure in Pa or kPa, or a room at 70 °F, is a sound reading in another unit, and not a fault.
    private static SettingsFile WithRangeFor(Recording recording, SettingsFile settings)
    {
        SensorSettings sensor = Scales.SensorOf(settings, recording.Nodes[0]);
        double usual = Enumerable.Range(0, recording.Nodes.Count)
            .SelectMany(node => Enumerable.Range(0, recording.SlotCount).Select(slot => recording.Reading(node, slot)))
            .Where(double.IsFinite).Median();
        double most = sensor.Quantity == Quantity.Temperature ? WarmestSite : sensor.MaxReading;
        return usual > most || usual < sensor.MinReading
            ? settings.WithDefault("min-reading", "-100")
                .WithDefault("max-reading", "1e6")
                .WithDefault("max-jump", "1e6")
            : settings;
    }

    private static SettingsFile WithScales(SettingsFile settings, SensorScale[] scales)
    {
        List<Setting> learnt =
            [Learnt("sigma", null, SettingsText.Number(scales.Select(scale => scale.Sigma).Median()))];
        learnt.AddRange(scales.Select(scale => Learnt("sigma", scale.Node, SettingsText.Number(scale.Sigma))));
        if (Scales.SensorOf(settings, scales[0]).BaselineSlots == 0)
        {
            // A level may be a million times its noise, so it keeps more digits.
            learnt.AddRange(scales.Select(scale => Learnt("mean", scale.Node, $"{scale.Mean:G12}")));
        }

        long longestRepeat = scales.Where(scale => scale.Varies).Max(scale => scale.LongestRepeat);
        long stuckSlots = Math.Clamp(StuckMargin * longestRepeat, LeastStuckSlots, int.MaxValue);
        return SettingsFile.Of([.. settings.ToArray(), .. learnt]).WithDefault("stuck-slots", $"{stuckSlots}");

        static Setting Learnt(string key, string? node, string value) =>
            new(key, node, value, "the calibrated settings");
    }

    // Scores say nothing while a baseline forms, yet a leap counts then too. So real nodes have the last word.
    private static NetworkPlan WithLeap(NetworkPlan plan, Survey survey, double leap, long seed)
    {
        const int MostDoublings = 8;
        for (int doublings = 0; doublings < MostDoublings && RaisesAlarm(); doublings++)
        {
            leap *= 2;
        }

        return plan.With("leap", leap);

        bool RaisesAlarm()
        {
            NetworkPlan leapsOnly = plan with { Settings = plan.Settings.With("statistic", "bank") };
            leapsOnly = leapsOnly.With("lone-threshold", DetectionSettings.NoThreshold / 2).With("leap", leap);
            return new Player(survey.Recording, leapsOnly) { Reading = survey.Reading }.PlayAll(seed).Count > 0;
        }
    }

    private double Leap(Survey survey, SensorScale[] scales)
    {
        SettingsFile unclipped = _plan.Settings.With("clip", 1000).With("leap", 1e9);
        double furthest =
            scales.Select((scale, node) => Lasting(survey.Scores(node, Scales.SensorOf(unclipped, scale)))).Max();
        double ignored = _goal is null ? 0 : _goal.IgnoredSize / scales.Min(scale => scale.Sigma);
        double clip = Scales.SensorOf(_plan.Settings, scales[0]).Clip;
        return Math.Ceiling(Math.Max(Math.Max(LeastLeap, 2 * clip), LeapMargin * Math.Max(furthest, ignored)));
    }

    // The furthest that a leap of three readings goes, in a direction that raises an alarm. Its first score is limited.
    private double Lasting(double[] scores)
    {
        Direction watched = WatchesLevel ? _detection.Direction : Direction.Both;
        double furthest = 0;
        for (int slot = 1; slot < scores.Length; slot++)
        {
            double up = Math.Min(scores[slot], scores[slot - 1]);
            double down = -Math.Max(scores[slot], scores[slot - 1]);
            furthest = watched != Direction.Down && up > furthest ? up : furthest;
            furthest = watched != Direction.Up && down > furthest ? down : furthest;
        }

        return furthest;
    }
}
