using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Fits one detector's thresholds with real nodes, and measures what they then find.</summary>
internal sealed class ThresholdFitting
{
    private const int MostRaises = 30;
    private const double Raise = 1.08;

    private readonly Survey _survey;
    private readonly NetworkPlan _plan;
    private readonly Detector _detector;
    private readonly ScoreTable _table;
    private readonly FalseAlarmBudget _budget;
    private readonly PageStatistic _statistic;
    private readonly SumHistory[] _loneHistories;
    private readonly long _seed;
    private readonly FittedThresholds _thresholds;
    private readonly int _quietAlarms;
    private readonly int? _outlierSlot;

    /// <param name="plan">With the detector's settings, the sensors' scales and the leap.</param>
    public ThresholdFitting(
        Survey survey, NetworkPlan plan, Detector detector, SensorScale[] scales, double intervalSlots, long seed)
    {
        DetectionSettings detection = plan.Detection();
        (_survey, _plan, _detector, _seed, _statistic) = (survey, plan, detector, seed, detection.Statistic);
        _budget = new FalseAlarmBudget(intervalSlots, survey.SlotCount, detection.AlarmHoldSlots);
        _table = new ScoreTable(survey, plan.Settings, scales);

        // The passes share their readings, so pooling their peaks would claim a longer recording than there is.
        var shared = ExactSums.Shared(_table, plan.Settings);
        SumHistory[][] passes = QuietRun.Passes(shared, plan, Rng.Split(seed, 0));
        double[][] fits = [.. passes.Select(pass => detector.Thresholds(shared, pass, _budget))];
        double[] mean = [.. shared.Sums.Select((_, sum) => fits.Average(fit => fit[sum]))];
        _outlierSlot = ThresholdRule.OutlierSlot(passes[0]);

        // A lone sum needs no gossip, so the exact one is the real one.
        FalseAlarmBudget loneBudget = _statistic == PageStatistic.Bank ? _budget : _budget.BesideSum();
        var lone = ExactSums.Lone(_table, plan.Settings, detector.LoneRatio);
        var plain = ExactSums.Lone(_table, plan.Settings);
        _loneHistories = lone.Histories();
        double[] own = detector.Thresholds(lone, _loneHistories, loneBudget);
        double[] ofPlain = detector.Thresholds(plain, plain.Histories(), loneBudget);
        (_thresholds, _quietAlarms) = Confirm(IgnoreThirds(new(shared, mean, lone, own, ofPlain.Max())));
    }

    public SettingsFile Settings => _thresholds.ApplyTo(_plan.Settings);

    public PageCalibration Result() => new(ForComparison(), _quietAlarms, _outlierSlot);

    /// <summary>Null if no stretch is long enough to try it.</summary>
    public GoalResult? Try(ChangeGoal goal)
    {
        NodeTrials trials = Trials(_thresholds, goal.Shapes[^1]);
        if (!trials.ArePossible)
        {
            return null;
        }

        double[] delays = trials.Delays(goal.Size);
        int ignored = NodeTrials.Trials - ThirdsFound(_thresholds, goal);
        double? usual = delays.Length > 0 ? delays.Median() : null;
        return new GoalResult(goal, NodeTrials.Trials, delays.Length, usual, ignored, null);
    }

    /// <summary>The size to ask for in place of a goal that is not met. It must not pass by a hair.</summary>
    public DetectableChange? Possible(ChangeGoal goal) => Smallest(goal.Shapes[^1]) is { } smallest
        ? smallest with { Size = 1.1 * Math.Max(smallest.Size, goal.Size) }
        : null;

    /// <summary>Null if no stretch is long enough for a trial.</summary>
    public Sensitivity? Measure()
    {
        ChangeShape[] shapes = [new(1), new(Sensitivity.GradualSlots), new(1, AtOne: true)];
        DetectableChange?[] found = [.. shapes.AsParallel().AsOrdered().Select(Smallest)];
        return Trials(_thresholds, shapes[0]).ArePossible ? new Sensitivity(found[0], found[1], found[2]) : null;
    }

    /// <summary>Null unless running totals would clearly be faster for a sudden change above this size.</summary>
    public TotalsGain? CompareRules(double smallest)
    {
        const double ClearGain = 1.3;
        const double LeastGainSlots = 1.5;
        DetectionSettings detection = _plan.Detection();
        bool gossipTakesSlots = detection is { Rule: SharingRule.Settled, Settling: < 1 };
        bool fitsTotals = _plan.Nodes is > 1 and <= DetectionSettings.MaxTotalsNodes;
        if (!gossipTakesSlots || !fitsTotals || _statistic == PageStatistic.Bank)
        {
            return null;
        }

        // Running totals add up as exact sums do, so they take the exact sums' thresholds.
        ExactSums sums = _thresholds.SharedSums;
        FittedThresholds exact = _thresholds with { Shared = _detector.Thresholds(sums, sums.Histories(), _budget) };
        NetworkPlan totals = _plan with { Settings = _plan.Settings.With("rule", "totals") };

        // The slot in which the change comes counts too.
        double size = 1.5 * smallest;
        double delay = 1 + Trials(_thresholds, new ChangeShape(1)).Delays(size).Mean();
        double other = 1 + Trials(exact, new ChangeShape(1), totals).Delays(size).Mean();
        return delay >= ClearGain * other && delay >= other + LeastGainSlots
            ? new TotalsGain(size, delay, other)
            : null;
    }

    private NodeTrials Trials(FittedThresholds thresholds, ChangeShape shape, NetworkPlan? other = null)
    {
        NetworkPlan plan = other ?? _plan;
        return new(_survey, plan with { Settings = thresholds.ApplyTo(plan.Settings) }, shape, Rng.Split(_seed, 2));
    }

    // Exact sums give a first guess, which saves most of the real trials.
    private DetectableChange? Smallest(ChangeShape shape)
    {
        bool isLone = _statistic == PageStatistic.Bank || (shape.AtOne && _statistic == PageStatistic.Hybrid);
        double guess = isLone
            ? new ExactTrials(_thresholds.LoneSums, shape).Smallest(_thresholds.Lone)
            : new ExactTrials(_thresholds.SharedSums, shape).Smallest(_thresholds.Shared);
        return Trials(_thresholds, shape).Smallest(guess);
    }

    // Gossip makes a node's sum overshoot the exact one.
    private FittedThresholds IgnoreThirds(FittedThresholds thresholds)
    {
        const int ThirdsAllowed = 2;
        for (int raises = 0; raises < MostRaises && _detector.Ignores is { } goal; raises++)
        {
            if (ThirdsFound(thresholds, goal) <= ThirdsAllowed)
            {
                break;
            }

            thresholds = thresholds.Times(Raise);
        }

        return thresholds;
    }

    private int ThirdsFound(FittedThresholds thresholds, ChangeGoal goal) =>
        goal.Shapes.Max(shape => Trials(thresholds, shape).Delays(goal.IgnoredSize).Length);

    // With thresholds in force one long disturbance can give several alarms, which counting peaks does not show.
    private (FittedThresholds, int) Confirm(FittedThresholds thresholds)
    {
        for (int raises = 0; raises < MostRaises; raises++, thresholds = thresholds.Times(Raise))
        {
            NetworkPlan plan = _plan with { Settings = thresholds.ApplyTo(_plan.Settings) };
            var player = new Player(_survey.Recording, plan) { Reading = _survey.Reading };
            int alarms = player.PlayAll(Rng.Split(_seed, 1)).Count;
            if (alarms <= Math.Round(_budget.Intervals))
            {
                return (thresholds, alarms);
            }
        }

        throw new InputException(
            "No threshold keeps this recording quiet. Choose a quieter stretch with --from and --to.");
    }

    // Another statistic keeps the settings' factors, so its lone threshold is the least that serves every sum.
    private Thresholds ForComparison()
    {
        ExactSums sums = _thresholds.LoneSums;
        double[] factors = _statistic == PageStatistic.Sum
            ? [.. sums.Sums.Select(_ => 1.0)]
            : [.. _thresholds.Lone.Select(threshold => threshold / _thresholds.PlainLone)];
        int[] all = [.. Enumerable.Range(0, factors.Length)];
        double bank = _statistic == PageStatistic.Bank ? _thresholds.PlainLone : Serving(all, _budget);
        double hybrid = _statistic == PageStatistic.Hybrid ? _thresholds.PlainLone : Serving(all, _budget.BesideSum());
        Dictionary<string, double> alone = all.GroupBy(sum => _table.Scales[sums.Sums[sum].Nodes[0]].Node)
            .ToDictionary(node => node.Key, node => Serving([.. node], _budget));
        return new Thresholds(_thresholds.Highest, bank, _thresholds.Highest, hybrid, alone);

        double Serving(int[] group, FalseAlarmBudget budget) => _detector
            .Thresholds(sums, [.. group.Select(sum => _loneHistories[sum])], budget)
            .Select((threshold, index) => threshold / factors[group[index]])
            .Max();
    }
}
