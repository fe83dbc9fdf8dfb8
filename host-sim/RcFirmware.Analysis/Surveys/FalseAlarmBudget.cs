namespace RcFirmware.Analysis.Surveys;

/// <summary>The false alarms that one kind of sum may raise.</summary>
/// <param name="IntervalSlots">The mean time between the network's false alarms.</param>
/// <param name="HoldSlots">Peaks closer together than this are one alarm.</param>
internal sealed record FalseAlarmBudget(double IntervalSlots, int SurveySlots, int HoldSlots)
{
    /// <summary>The part of the network's false alarms.</summary>
    public double Share { get; private init; } = 1;

    /// <summary>A factor on the size of movement at which the thresholds stand.</summary>
    public double Margin { get; private init; } = 1;

    /// <summary>The survey's length in intervals, which is the number of false alarms due in it.</summary>
    public double Intervals => SurveySlots / IntervalSlots;

    /// <summary>
    /// For lone sums beside the network's. They take a small share, so that the network's sum need give up none.
    /// One sensor meets more that the survey never showed than the mean of all does, which the margin allows for.
    /// </summary>
    public FalseAlarmBudget BesideSum() => this with { Share = 0.25, Margin = 1.1 };
}
