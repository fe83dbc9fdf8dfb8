using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Chooses the front end that finds the user's change soonest, at thresholds that keep the false-alarm
/// interval and ignore a third of it. Where none finds it, the one that comes nearest.
/// </summary>
internal static class GoalTuning
{
    private const int LeastBaseline = 4;
    private const int LeastBaselinesAStretch = 3;

    // Beyond this many σ, the noise is of no account, and sums in its units would overflow.
    private const double MostSigmas = 60;

    // Real nodes do a little worse than exact sums. So these must find this share and, if any can, a smaller change.
    private const double ShareToFind = 0.95;

    private static readonly int[] DriftMemories = [0, 16];
    private static readonly double[] ShiftShares = [1, 0.7, 0.5, 0.25, 0.125];

    public static Tuned Choose(Survey survey, SettingsFile settings, double intervalSlots, ChangeGoal goal)
    {
        var candidates =
            new Candidates(survey, settings, intervalSlots) { SigmaFactor = scales => SigmaFactor(scales, goal) };
        int longest = survey.Stretches.Max(stretch => stretch.SlotCount) / LeastBaselinesAStretch;
        int[] baselines = [goal.OverSlots / 4, goal.OverSlots / 2, goal.OverSlots, 2 * LeastBaseline];
        Trial[] tried = candidates.Try(
            baselines.Select(slots => Math.Max(LeastBaseline, Math.Min(slots, longest))).Order(),
            DriftMemories,
            (baseline, scales) => Shifts(baseline, scales, goal),
            (frontEnd, statistic) => Judge(frontEnd, statistic, goal));
        double least = tried.Min(trial => trial.Size);
        Trial[] able = [.. tried.Where(trial => trial.Size <= 1.001 * least)];

        // Of those as quick as any, a hybrid also finds a change at one sensor, and a large shift ignores the most
        // drift.
        double quickest = able.Min(trial => trial.DelaySlots);
        return able.Where(trial => trial.DelaySlots <= quickest + Math.Max(0.5, 0.1 * quickest))
            .OrderByDescending(trial => trial.Choice.Statistic)
            .ThenByDescending(trial => trial.IgnoredSlope)
            .First().Choice;
    }

    public static double SigmaFactor(SensorScale[] scales, ChangeGoal goal) =>
        Math.Max(1, goal.Size / scales.Select(scale => scale.Sigma).Median() / MostSigmas);

    /// <summary>Thresholds that a third of the change does not reach, whether it comes at once or slowly.</summary>
    public static Thresholds Ignoring(FrontEnd frontEnd, ChangeGoal goal)
    {
        // Gossip makes sums overshoot, and a node that has just booted excuses more as drift than it will later.
        const double Clearance = 1.3;
        (double Sum, double Lone)[] peaks = [.. new[] { 1, goal.OverSlots }.Distinct()
            .SelectMany(riseSlots => new ExactTrials(frontEnd, riseSlots, goal.HorizonSlots).Peaks(goal.IgnoredSize))];

        // The few highest fall on the survey's own disturbances, which the false-alarm interval has dealt with.
        double sum = Clearance * peaks.Select(peak => peak.Sum).Quantile(0.97);
        double lone = Clearance * peaks.Select(peak => peak.Lone).Quantile(0.97);
        return new Thresholds(sum, lone, sum, lone, frontEnd.Scales.ToDictionary(scale => scale.Node, _ => lone));
    }

    private static IEnumerable<(double Shift, double Clip)> Shifts(int baseline, SensorScale[] scales, ChangeGoal goal)
    {
        // The furthest that the change takes a reading from its baseline.
        double sigmas = goal.Size / scales.Select(scale => scale.Sigma).Median();
        double kept = baseline == 0
            ? 1
            : (1 - Math.Pow(1 - (1.0 / baseline), goal.OverSlots)) * baseline / goal.OverSlots;
        return ShiftShares.Select(share => Math.Max(0.5, Math.Round(share * kept * sigmas, 1)))
            .Select(shift => (shift, Math.Max(Candidates.ClipFor(shift), Math.Ceiling(kept * sigmas))));
    }

    private static Trial Judge(FrontEnd frontEnd, PageStatistic statistic, ChangeGoal goal)
    {
        const double MostSizes = 100;
        const double SizeStep = 1.15;
        (double sum, double lone) = frontEnd.Thresholds.Combine(Ignoring(frontEnd, goal), Math.Max).Of(statistic);
        var trials = new ExactTrials(frontEnd, goal.OverSlots, goal.HorizonSlots);
        SensorSettings sensor = frontEnd.Sensors[0];
        double slope = frontEnd.Detection.Shift * sensor.Sigma / Math.Max(1, sensor.BaselineSlots);
        var choice = new Tuned(frontEnd.Settings, statistic);
        for (double size = goal.Size / SizeStep / SizeStep; size < MostSizes * goal.Size; size *= SizeStep)
        {
            if (trials.Delays(size, sum, lone, ShareToFind) is { } delays)
            {
                return new Trial(choice, size, delays.Average(), slope);
            }
        }

        return new Trial(choice, double.PositiveInfinity, 0, slope);
    }

    /// <param name="Size">The least that was found often enough, from a little below the goal's.</param>
    /// <param name="IgnoredSlope">In proportion to the steepest drift that never adds up.</param>
    private sealed record Trial(Tuned Choice, double Size, double DelaySlots, double IgnoredSlope);
}
