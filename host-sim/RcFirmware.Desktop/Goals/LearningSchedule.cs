namespace RcFirmware.Desktop.Goals;

/// <summary>When learning reviews the settings, and on how much history. The monitor and replay share it.</summary>
public sealed class LearningSchedule(TimeSpan falseAlarmEvery)
{
    /// <summary>So many alarms since the last review call for the next at once, as a new sensor does.</summary>
    public const int AlarmsForEarlyReview = 2;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    /// <summary>A survey's length: with no alarm, it confirms the interval with 90% confidence.</summary>
    public TimeSpan Survey { get; } = falseAlarmEvery * Math.Log(10);

    /// <summary>How far back a review looks. With less, a calm spell would lower the threshold.</summary>
    public TimeSpan History => 2 * Survey;

    /// <summary>The readings that the first review needs, and the least time from one review to the next.</summary>
    public TimeSpan FirstWait => Shorter(Hour, Survey / 4);

    /// <summary>A review waits for an alarm to end, but only so long: the settings may be what keeps it on.</summary>
    public TimeSpan LongestDelay => Survey / 8;

    /// <summary>
    /// Reviews come each time the history has grown by half, once more as it reaches a survey's length, and then
    /// twice in that length.
    /// </summary>
    /// <param name="learntFrom">The length of the history at the last review.</param>
    public TimeSpan WaitAfter(TimeSpan learntFrom)
    {
        // A history with many gaps never gets there, and must not be reviewed ever more often.
        TimeSpan untilSurvey = IsShort(learntFrom) ? Longer(Survey - learntFrom, Survey / 8) : Survey;
        return Longer(FirstWait, Shorter(untilSurvey, Shorter(learntFrom, Survey) / 2));
    }

    /// <summary>Whether a history is clearly less than a survey's length. A few gaps do not make it so.</summary>
    public bool IsShort(TimeSpan learntFrom) => learntFrom < Survey * 0.95;

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;
}
