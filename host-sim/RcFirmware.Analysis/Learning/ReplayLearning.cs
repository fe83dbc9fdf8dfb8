using RcFirmware.Analysis.Replaying;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Goals;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Learning;

/// <summary>Does in a replay what the monitor does on a site: reviews the settings on the readings so far.</summary>
/// <param name="network">With the settings to start from. Its names are the recording's nodes.</param>
/// <param name="basis">What those were chosen for.</param>
public sealed class ReplayLearning(
    Recording recording, NetworkPlan network, SettingsBasis? basis, LearningPlan plan, long seed)
{
    private readonly LearningSchedule _schedule = plan.Schedule;
    private readonly List<(int Slot, LearningReview Review)> _reviews = [];
    private readonly int[] _columns = Player.ColumnsOf(recording, network);
    private NetworkPlan _network = network;
    private SettingsBasis? _basis = basis;
    private bool _alarmStood;
    private int _alarmsSinceReview;
    private DateTime _earliest = recording.TimeOf(0) + plan.Schedule.FirstWait;
    private DateTime _due = recording.TimeOf(0) + plan.Schedule.FirstWait;

    public LearningPlan Plan => plan;

    /// <summary>Each with the slot after which it was made.</summary>
    public IReadOnlyList<(int Slot, LearningReview Review)> Reviews => _reviews;

    /// <summary>Gives the settings for the next slot, or null to keep those in force.</summary>
    public SettingsFile? AfterSlot(int slot, bool alarmStands)
    {
        DateTime now = recording.TimeOf(slot) + recording.Slot;
        _alarmsSinceReview += alarmStands && !_alarmStood ? 1 : 0;
        _alarmStood = alarmStands;
        bool isUrgent = _alarmsSinceReview >= LearningSchedule.AlarmsForEarlyReview || HearsNewSensor(slot);
        if (isUrgent && now >= _earliest && now < _due)
        {
            _due = now;
        }

        if (now < (alarmStands ? _due + _schedule.LongestDelay : _due))
        {
            return null;
        }

        LearningReview review = Review(slot, now);
        _reviews.Add((slot, review));
        (_alarmsSinceReview, _earliest) = (0, now + _schedule.FirstWait);
        _due = now + _schedule.WaitAfter(TimeSpan.FromSeconds(review.LearntFromSeconds));
        if (review.Settings is not { } text)
        {
            return null;
        }

        const string Source = "the learnt settings";
        _network = _network with { Settings = SettingsFile.Parse(text, Source) };
        _basis = SettingsBasis.Read(text, Source);
        return _network.Settings;
    }

    private LearningReview Review(int lastSlot, DateTime now)
    {
        Recording history = recording.Part(
            slot => slot <= lastSlot && recording.TimeOf(slot) >= now - _schedule.History,
            [.. Enumerable.Range(0, recording.Nodes.Count)]);
        try
        {
            return Learner.Review(history, _network, _basis, plan, Rng.Split(seed, _reviews.Count));
        }
        catch (InputException error)
        {
            return new LearningReview(history.Duration.TotalSeconds, $"Learning failed: {error.Message.TrimEnd('.')}");
        }
    }

    private bool HearsNewSensor(int slot) => _basis?.Nodes is [_, ..] known
        && Enumerable.Range(0, _network.Nodes).Any(node =>
            !known.Contains(_network.NameOf(node)) && double.IsFinite(recording.Reading(_columns[node], slot)));
}
