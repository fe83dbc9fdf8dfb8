using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Calibrates one quantity: cleans its survey, chooses a detector, and fits its thresholds.</summary>
internal sealed class QuantityCalibrator
{
    private const int DriftReadings = 1_000_000;

    // With no goal, the changes that matter are taken to last about as long as a room takes to warm.
    private const int LeastRiseSlots = 3;
    private const int MostRiseSlots = 150;
    private static readonly TimeSpan UsualRise = TimeSpan.FromMinutes(15);

    private readonly Survey _survey;
    private readonly Scales _scales;
    private readonly NetworkPlan _plan;
    private readonly DetectionSettings _detection;
    private readonly double _intervalSlots;
    private readonly ChangeGoal? _goal;
    private readonly long _seed;

    public QuantityCalibrator(Recording recording, NetworkPlan plan, double intervalSlots, ChangeGoal? goal, long seed)
    {
        SettingsFile settings = SensorKeys.WithRange(plan.Settings, recording);
        (_detection, _intervalSlots, _goal, _seed) = (new DetectionSettings(settings), intervalSlots, goal, seed);
        _survey = Survey.Of(recording, settings);
        _scales = new Scales(_survey);
        if (_detection.Task == NodeTask.Page)
        {
            settings = settings.WithDefault("direction", _detection.Direction.ToString().ToLowerInvariant());
        }

        _plan = plan with { Settings = SensorKeys.WithErrorValues(settings, _survey) };
    }

    private bool WatchesLevel => _detection.Task == NodeTask.Page && _detection.Model != ChangeModel.Variance;

    /// <param name="measures">Whether to find the smallest changes too, which takes about as long again.</param>
    public QuantityCalibration Run(bool measures, Action<double> progress)
    {
        if (_detection.Task != NodeTask.Page)
        {
            SensorScale[] scales = Measure(_plan.Settings);
            return Result(SensorKeys.WithScales(_plan.Settings, scales), scales, null);
        }

        Fit fit = WatchesLevel ? Search() : FitOf(new Detector(_plan.Settings));
        progress(0.6);
        GoalResult? goal = fit.Goal;
        if (goal is { IsMet: false } && measures)
        {
            goal = goal with { Possible = fit.Fitting.Possible(goal.Goal) };
        }

        Sensitivity? sensitivity = WatchesLevel && measures ? fit.Fitting.Measure() : null;
        progress(0.9);
        PageCalibration page = fit.Fitting.Result() with
        {
            Goal = goal,
            Sensitivity = sensitivity,
            FasterRule = sensitivity?.Step is { } step ? fit.Fitting.CompareRules(step.Size) : null,
        };
        return Result(fit.Fitting.Settings, fit.Scales, page);
    }

    // Finding the goal comes before ignoring what is smaller. Only the most sensitive detector may fall short of it.
    private Fit Search()
    {
        var search = new DetectorSearch(_survey, _plan.Settings, _intervalSlots, _goal);
        Fit? best = null;
        foreach (Fit fit in _goal is null ? [] : search.Finding(_goal).Select(FitOf))
        {
            if (fit.Goal is not { } tried || tried.Found >= tried.Trials - 1)
            {
                return fit;
            }

            if (tried.IsMet && tried.Found > (best?.Goal?.Found ?? 0))
            {
                best = fit;
            }
        }

        int usualSlots = (int)Math.Clamp(UsualRise / _survey.Recording.Slot, LeastRiseSlots, MostRiseSlots);
        return best ?? FitOf(search.MostSensitive(_goal?.OverSlots ?? usualSlots));
    }

    private Fit FitOf(Detector detector)
    {
        SensorScale[] measured = Measure(WatchesLevel ? Scales.ForNoise(detector.Settings) : detector.Settings);
        SensorScale[] used = Scales.InRangeFor(measured, _goal);
        SettingsFile settings = SensorKeys.WithScales(detector.Settings, used);
        NetworkPlan plan = _plan with { Settings = SensorKeys.WithLeap(settings, _survey, used, _goal) };
        Survey survey = _survey.WithRecurringGlitches();
        var fitting = new ThresholdFitting(survey, plan, detector, used, _intervalSlots, _seed);
        return new Fit(fitting, measured, _goal is null ? null : fitting.Try(_goal));
    }

    private SensorScale[] Measure(SettingsFile settings) => _scales.With(settings) ?? throw _scales.NoScale();

    private QuantityCalibration Result(SettingsFile settings, SensorScale[] scales, PageCalibration? page)
    {
        var drift = CommonDrift.Find(_survey.Opening(DriftReadings / _survey.NodeCount), settings, scales);
        return new QuantityCalibration(_detection.Quantity, settings, scales, _survey.SetAside, drift, page);
    }

    private sealed record Fit(ThresholdFitting Fitting, SensorScale[] Scales, GoalResult? Goal);
}
