using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>All that calibration chooses before the thresholds.</summary>
/// <param name="Settings">With the baseline, drift, shift and clip filled in.</param>
/// <param name="LoneRatio">The lone sums' shift over the network's, if they have their own.</param>
internal sealed record Detector(SettingsFile Settings, double? LoneRatio = null)
{
    /// <summary>The thresholds ignore a third of this: the user's goal, or less where there is no room.</summary>
    public ChangeGoal? Ignores { get; init; }

    /// <summary>The threshold of each sum that keeps the false alarms, and ignores that third.</summary>
    public double[] Thresholds(ExactSums sums, SumHistory[] histories, FalseAlarmBudget budget)
    {
        // The few highest trials fall on the survey's own disturbances, which the budget has dealt with.
        const double ShareIgnored = 0.97;
        double least = Ignores is not { } goal
            ? 0
            : goal.Shapes.Max(shape => new ExactTrials(sums, shape).Reach(goal.IgnoredSize, ShareIgnored));
        return [.. ThresholdRule.Fit(histories, budget).Select(threshold => Math.Max(threshold, least))];
    }
}
