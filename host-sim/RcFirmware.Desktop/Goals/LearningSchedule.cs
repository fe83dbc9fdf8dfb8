namespace RcFirmware.Desktop.Goals;

/// <summary>When learning reviews the settings, and on how much history. The monitor and replay share it.</summary>
public sealed class LearningSchedule(TimeSpan falseAlarmEvery)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    /// <summary>A survey's length: with no alarm, it confirms the interval with 90% confidence.</summary>
    public TimeSpan History { get; } = falseAlarmEvery * Math.Log(10);

    /// <summary>The readings that the first review needs, and that a new sensor needs to be taken in.</summary>
    public TimeSpan FirstWait => Shorter(Hour, History / 4);

    /// <summary>A review waits for an alarm to end, but only so long: the settings may be what keeps it on.</summary>
    public TimeSpan LongestDelay => History / 8;

    /// <summary>
    /// Reviews come each time the history has grown by half, once more as it becomes whole, and then four times in
    /// its length.
    /// </summary>
    /// <param name="learntFrom">The length of the history at the last review.</param>
    public TimeSpan WaitAfter(TimeSpan learntFrom)
    {
        // A history with gaps never becomes whole, and must not be reviewed ever more often.
        TimeSpan untilWhole = IsShort(learntFrom) ? Longer(History - learntFrom, History / 8) : History;
        return Longer(FirstWait, Shorter(untilWhole, Shorter(learntFrom / 2, History / 4)));
    }

    /// <summary>Whether a history is clearly less than a survey's length. A few gaps do not make it so.</summary>
    public bool IsShort(TimeSpan learntFrom) => learntFrom < History * 0.95;

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;
}
