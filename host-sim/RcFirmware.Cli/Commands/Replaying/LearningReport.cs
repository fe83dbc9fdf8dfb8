using RcFirmware.Analysis.Learning;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Replaying;

/// <summary>Lists what learning did during a replay, and why.</summary>
internal sealed class LearningReport(Recording recording, ReplayLearning learning)
{
    private double DueAlarms => recording.Duration / learning.Plan.FalseAlarmEvery;

    public object Json() => new
    {
        FalseAlarmSeconds = learning.Plan.FalseAlarmEvery.TotalSeconds,
        DueAlarms = Sizes.Round(DueAlarms),
        Reviews = learning.Reviews.Select(each => new
        {
            Time = At(each.Slot),
            Applied = each.Review.Settings is not null,
            each.Review.Reason,
            each.Review.LearntFromSeconds,
            each.Review.Finds,
            each.Review.Shortfall,
            each.Review.Events,
            each.Review.Settings,
        }),
    };

    public void Print()
    {
        string[][] changes = [.. learning.Reviews.Where(each => each.Review.Settings is not null)
            .Select(each => (string[])[At(each.Slot), each.Review.Reason, Finds(each.Review)])];
        Console.WriteLine(
            $"At one false alarm in {Durations.Describe(learning.Plan.FalseAlarmEvery)}, {DueAlarms:0.#} were due. "
            + $"Of {learning.Reviews.Count} review(s), {changes.Length} changed the settings.");
        ReplayReport.Table(["Time", "Why", "Then finds, at every sensor"], changes);
    }

    public IEnumerable<string> Warnings()
    {
        (int Slot, LearningReview Review)[] missed =
            [.. learning.Reviews.Where(each => each.Review.Shortfall is not null)];
        if (missed is [.., var (slot, review)])
        {
            yield return $"At {missed.Length} of {learning.Reviews.Count} reviews the stated change could be missed, "
                + $"last at {At(slot)}. {review.Shortfall}";
        }

        if (learning.Reviews.All(each => each.Review.Alarms is null))
        {
            string? reason = learning.Reviews is [.., var last] ? last.Review.Reason : null;
            yield return $"Nothing was learnt. {reason ?? "The recording ends before the first review"}.";
        }
    }

    private static string Finds(LearningReview review) => string.Join(", ", review.Finds.Select(found =>
        $"{found.Quantity} {Sizes.Text(found.Size ?? double.NaN)} over ".TrimStart()
        + Durations.Describe(TimeSpan.FromSeconds(found.OverSeconds))));

    private string At(int slot) => Durations.Iso(recording.TimeOf(slot));
}
