using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Learning;

/// <summary>The alarms that a person has marked false.</summary>
/// <param name="Periods">In UTC. Each should begin early enough for a baseline to form before its alarm.</param>
public sealed record FalseAlarms(IReadOnlyList<(DateTime From, DateTime To)> Periods)
{
    // What raised a false alarm will not be quite the same when it comes again.
    private const double Margin = 1.1;

    public static FalseAlarms None { get; } = new([]);

    public bool Contains(DateTime time) => Periods.Any(period => period.From <= time && time <= period.To);

    /// <summary>
    /// A survey on which calibration cannot leave them standing. It lets a few peaks raise alarms, as many as are due,
    /// so these are repeated more often than that.
    /// </summary>
    public Recording RepeatedIn(Recording survey, double intervalSlots)
    {
        int[] marked = [.. Enumerable.Range(0, survey.SlotCount).Where(slot => Contains(survey.TimeOf(slot)))];
        int repeats = 2 + (int)(2 * survey.SlotCount / intervalSlots);
        return marked.Length == 0
            ? survey
            : survey.FollowedBy(Enumerable.Repeat(marked, repeats).SelectMany(again => again), Margin);
    }
}
