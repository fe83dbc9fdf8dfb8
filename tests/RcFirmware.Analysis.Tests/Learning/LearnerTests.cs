using RcFirmware.Analysis.Learning;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;
using static RcFirmware.Analysis.Tests.Learning.InventedSite;

namespace RcFirmware.Analysis.Tests.Learning;

public sealed class LearnerTests
{
    // A survey's length, for one false alarm a day.
    private const int Slots = 332;

    private static readonly TimeSpan Slot = TimeSpan.FromMinutes(10);
    private static readonly SettingsFile Survey = SettingsFile.Empty.With("slot", "10min");
    private static readonly LearningPlan Daily = new(TimeSpan.FromDays(1), Goal: null);
    private static readonly Goal Degree = new("1", TimeSpan.FromMinutes(30));

    private static readonly Recording Quiet = Record(3, Slots, Slot, (_, _) => 0);
    private static readonly Recording WithFire = Record(3, Slots, Slot, (_, slot) => Fire(slot, 200));
    private static readonly Lazy<LearningReview> First = new(() => Review(Quiet, Daily));

    [Fact]
    public void The_same_history_gives_no_reason_to_change_the_settings_again()
    {
        LearningReview again = Review(Quiet, Daily, First.Value.Settings);

        Assert.StartsWith("The first calibration", First.Value.Reason, StringComparison.Ordinal);
        Assert.Null(again.Settings);
        Assert.InRange(again.Finds[0].Size.Value, 0.05, 0.6);
    }

    [Fact]
    public void A_quarter_of_a_survey_gives_cautious_settings_which_the_whole_replaces()
    {
        LearningReview early = Review(Quiet.Part(slot => slot < Slots / 4, [0, 1, 2]), Daily);
        LearningReview later = Review(Quiet, Daily, early.Settings);

        Assert.Equal((true, false), (early.IsCautious, later.IsCautious));
        Assert.Empty(Alarms(Quiet, early.Settings));
        Assert.StartsWith("Finds smaller changes", later.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void One_fire_is_not_learnt_from_unless_a_person_says_that_its_alarm_was_false()
    {
        LearningReview unmarked = Review(WithFire, Daily);
        LearningPlan marked = Daily with { FalseAlarms = new([(WithFire.TimeOf(150), WithFire.TimeOf(260))]) };
        LearningReview taught = Review(WithFire, marked, unmarked.Settings);

        Assert.InRange(Assert.Single(unmarked.Events), WithFire.TimeOf(190), WithFire.TimeOf(200));
        Assert.Contains(Alarms(WithFire, unmarked.Settings), alarm => alarm.Slot is >= 200 and <= 203);
        Assert.Contains("marked false", taught.Reason, StringComparison.Ordinal);
        Assert.Empty(Alarms(WithFire, taught.Settings));
    }

    [Fact]
    public void What_keeps_happening_is_learnt_and_the_loss_of_the_stated_change_is_told()
    {
        Recording sunny = Record(3, Slots, Slot, (_, slot) => Fire(slot % 80, 10));
        string start = Desktop.Text.SettingsText.Lines(GoalSettings.For(Degree, Survey, 3).ToArray());

        LearningReview review = Review(sunny, Daily with { Goal = Degree }, start);

        Assert.StartsWith("Fewer false alarms", review.Reason, StringComparison.Ordinal);
        Assert.InRange(Alarms(sunny, review.Settings).Count, 0, 2);
        Assert.Contains("a change of 1 over 30 min", review.Shortfall, StringComparison.Ordinal);
        Assert.Null(Review(Quiet, Daily with { Goal = Degree }, start).Shortfall);
    }

    [Fact]
    public void A_sensor_that_came_late_is_taken_in()
    {
        Recording grown = Record(4, Slots, Slot, (node, slot) => node == 3 && slot < Slots - 20 ? double.NaN : 0);

        LearningReview review = Review(grown, Daily, First.Value.Settings);

        Assert.Equal("Took in n3", review.Reason);
        Assert.Contains("n3", SettingsBasis.Read(review.Settings, "test").Nodes);
    }

    [Fact]
    public void A_replay_learns_from_the_past_alone_and_finds_the_second_fire_as_it_did_the_first()
    {
        Recording recording = Record(3, 260, Slot, (_, slot) => Fire(slot, 100) + Fire(slot, 200));
        NetworkPlan network = Network(recording, Survey);
        var learning = new ReplayLearning(recording, network, basis: null, Daily, seed: 1);

        var replay = new Replay(recording, network, seed: 1, _ => { }, learning.AfterSlot);

        Assert.All([100, 200], fire => Assert.Contains(replay.Alarms, alarm => alarm.Slot - fire is >= 0 and <= 3));
        Assert.All(learning.Reviews, each => Assert.Equal((each.Slot + 1) * Slot.TotalSeconds, each.Review.LearntFromSeconds));
    }

    // Three degrees in half an hour, which then fade.
    private static double Fire(int slot, int start) => 3 * (Ramp(slot, start, 3) - Ramp(slot, start + 3, 40));

    private static LearningReview Review(Recording recording, LearningPlan plan, string inForce = "slot = 10min") => Learner.Review(
        recording, Network(recording, SettingsFile.Parse(inForce, "test")), SettingsBasis.Read(inForce, "test"), plan, seed: 1);

    private static IReadOnlyList<Alarm> Alarms(Recording recording, string settings) =>
        new Replay(recording, Network(recording, SettingsFile.Parse(settings, "test")), seed: 2, _ => { }).Alarms;
}
