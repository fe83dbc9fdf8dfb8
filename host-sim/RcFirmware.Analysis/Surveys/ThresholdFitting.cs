using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Fits one quantity's thresholds with real nodes, and measures what they then find.</summary>
internal sealed class ThresholdFitting(
    Survey survey, NetworkPlan plan, SensorScale[] scales, PageStatistic statistic, long seed)
{
    private const int MostRaises = 30;
    private const double Raise = 1.1;

    /// <param name="frontEnd">Null where the change is not one of level.</param>
    public PageCalibration Run(FrontEnd? frontEnd, double intervalSlots, ChangeGoal? goal, Action<double> progress)
    {
        QuietPeaks[] passes = QuietRun.Several(survey, plan, Rng.Split(seed, 0), done => progress(0.4 * done));
        Thresholds thresholds = QuietRun.ThresholdsOf(passes, intervalSlots);
        if (frontEnd is null)
        {
            return Confirm(thresholds, intervalSlots) with { OutlierSlot = passes[0].OutlierSlot };
        }

        Thresholds floor = goal is null
            ? frontEnd.Floor
            : frontEnd.Floor.Combine(GoalTuning.Ignoring(frontEnd, goal), Math.Max);
        thresholds = thresholds.Times(frontEnd.Margin).Combine(floor, Math.Max);
        thresholds = goal is null ? thresholds : IgnoreThirds(thresholds, goal);
        progress(0.5);
        PageCalibration page = Confirm(thresholds, intervalSlots);
        progress(0.6);
        Sensitivity? sensitivity = Measure(page.Thresholds);
        progress(0.9);
        Thresholds exact = frontEnd.Thresholds.Combine(floor, Math.Max);
        return page with
        {
            OutlierSlot = passes[0].OutlierSlot,
            Sensitivity = sensitivity,
            Goal = goal is null ? null : Try(page.Thresholds, goal),
            FasterRule = sensitivity?.Step is { } step ? CompareRules(page.Thresholds, exact, step.Size) : null,
        };
    }

    private ChangeTrials Trials(Thresholds thresholds, ChangeShape shape, NetworkPlan? other = null) =>
        new(survey, thresholds.Apply(other ?? plan, statistic), scales, shape, Rng.Split(seed, 2));

    // With thresholds in force one long excursion can give several alarms, which counting peaks does not show.
    private PageCalibration Confirm(Thresholds thresholds, double intervalSlots)
    {
        for (int raises = 0; raises < MostRaises; raises++, thresholds = thresholds.Times(Raise))
        {
            var player = new Player(survey.Recording, thresholds.Apply(plan, statistic)) { Reading = survey.Reading };
            int alarms = player.PlayAll(Rng.Split(seed, 1)).Count;
            if (SafeThreshold.Allows(alarms, survey.SlotCount / intervalSlots))
            {
                return new PageCalibration(thresholds, alarms, null);
            }
        }

        throw new InputException(
            "No threshold keeps this recording quiet. Choose a quieter stretch with --from and --to.");
    }

    // Gossip makes a node's sum overshoot the exact one.
    private Thresholds IgnoreThirds(Thresholds thresholds, ChangeGoal goal)
    {
        for (int raises = 0; raises < MostRaises && ThirdsFound(thresholds, goal) > 1; raises++)
        {
            thresholds = thresholds.Times(Raise);
        }

        return thresholds;
    }

    private int ThirdsFound(Thresholds thresholds, ChangeGoal goal) => new[] { 1, goal.OverSlots }.Distinct()
        .Max(riseSlots =>
            Trials(thresholds, new ChangeShape(riseSlots, goal.HorizonSlots)).Delays(goal.IgnoredSize).Length);

    private GoalResult? Try(Thresholds thresholds, ChangeGoal goal)
    {
        ChangeTrials trials = Trials(thresholds, new ChangeShape(goal.OverSlots, goal.HorizonSlots));
        if (!trials.ArePossible)
        {
            return null;
        }

        double[] delays = trials.Delays(goal.Size);
        int ignored = ChangeTrials.Trials - ThirdsFound(thresholds, goal);
        var result = new GoalResult(
            goal, ChangeTrials.Trials, delays.Length, delays.Length > 0 ? delays.Median() : null, ignored, null);
        if (result.IsMet || trials.Smallest(goal.Size) is not { } smallest)
        {
            return result;
        }

        // Asked for, that size must ignore a larger third too, and not pass by a hair.
        const double Allowance = 1.3;
        return result with { Possible = smallest with { Size = Allowance * smallest.Size } };
    }

    private Sensitivity? Measure(Thresholds thresholds)
    {
        ChangeShape[] shapes = [new(1), new(Sensitivity.GradualSlots), new(1, AtOne: true)];
        ChangeTrials[] trials = [.. shapes.Select(shape => Trials(thresholds, shape))];
        double tiny = scales.Min(scale => scale.Sigma) / 8;
        DetectableChange?[] found = [.. trials.AsParallel().AsOrdered().Select(kind => kind.Smallest(tiny))];
        return trials[0].ArePossible ? new Sensitivity(found[0], found[1], found[2]) : null;
    }

    // Running totals add up as exact sums do, so they take the exact sums' thresholds.
    private TotalsGain? CompareRules(Thresholds thresholds, Thresholds exact, double smallest)
    {
        const double ClearGain = 1.3;
        const double LeastGainSlots = 1.5;
        bool mayChange = plan.Detection().Rule == SharingRule.Settled && statistic != PageStatistic.Bank;
        if (!mayChange || plan.Nodes is 1 or > DetectionSettings.MaxTotalsNodes)
        {
            return null;
        }

        double size = 1.5 * smallest;
        NetworkPlan totals = plan with { Settings = plan.Settings.With("rule", "totals") };

        // The slot in which the change comes counts too.
        double delay = 1 + Trials(thresholds, new ChangeShape(1)).Delays(size).Mean();
        double other = 1 + Trials(exact, new ChangeShape(1), totals).Delays(size).Mean();
        return delay >= ClearGain * other && delay >= other + LeastGainSlots
            ? new TotalsGain(size, delay, other)
            : null;
    }
}
