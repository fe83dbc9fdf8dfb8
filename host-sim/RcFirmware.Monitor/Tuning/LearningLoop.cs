using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Status;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>How learning stands, for the page.</summary>
/// <param name="Review">The last one, unless the settings have been changed by other means since.</param>
/// <param name="Shortfall">See <see cref="LearningRecord.ShortfallAt"/>.</param>
/// <param name="Problem">Why the last attempt failed.</param>
internal sealed record LearningStatus(
    bool Paused,
    bool Reviewing,
    double FalseAlarmSeconds,
    double SurveySeconds,
    DateTimeOffset? Reviewed,
    DateTimeOffset? NextReview,
    LearningReview? Review,
    string? Shortfall,
    string? Problem);

/// <summary>Hands the history to the learner when a review is due, and applies the settings that it asks for.</summary>
internal sealed class LearningLoop : IAsyncDisposable
{
    // Meant for a review that hangs, so it leaves ample time for a large site on a small computer.
    public static readonly TimeSpan LongestReview = TimeSpan.FromHours(2);

    private readonly Watcher _watcher;
    private readonly TimeProvider _time;
    private readonly SettingsPublisher _publisher;
    private readonly BoardSite _site;
    private readonly ICalibrator _calibrator;
    private readonly LearningOptions _options;
    private readonly LearningSchedule _schedule;
    private readonly CancellationTokenSource _stop = new();
    private readonly SemaphoreSlim _stepping = new(1);
    private readonly Lock _changing = new();
    private readonly Task _running;
    private LearningRecord? _record;
    private Attempt? _last;
    private Moment? _dueSince;
    private bool _reviewing;
    private string? _problem;

    public LearningLoop(Watcher watcher, SettingsPublisher publisher, MonitorOptions options)
    {
        (_watcher, _publisher, _time) = (watcher, publisher, options.Clock);
        (_site, _calibrator, _options) = (options.Boards!, options.Calibrator!, options.Learning!);
        _schedule = new LearningSchedule(_options.FalseAlarmEvery);
        _running = Task.Run(RunAsync);
    }

    public LearningStatus Status(SiteState site)
    {
        LearningRecord record = RecordOf(site);
        Moment now = _watcher.Clock.Now;
        return new LearningStatus(
            record.Paused,
            _reviewing,
            _options.FalseAlarmEvery.TotalSeconds,
            _schedule.Survey.TotalSeconds,
            record.Reviewed,
            _last is { } last && !record.Paused ? now.WallOf(last.Time.Steady + WaitAfter(last, site)) : null,
            record.Revision == site.Revision ? record.Review : null,
            record.ShortfallAt(site.Revision, GoalOf(site)),
            record.Paused ? null : _problem);
    }

    /// <summary>While it is paused, the settings stay as they are. A review that is under way is thrown away.</summary>
    public void SetPaused(bool paused)
    {
        lock (_changing)
        {
            SiteState site = _site.Read();
            Save(site, RecordOf(site) with { Paused = paused });
            _last = null;
        }
    }

    /// <summary>Does what is due. It runs by itself every few seconds.</summary>
    public async Task StepAsync()
    {
        await _stepping.WaitAsync(_stop.Token);
        try
        {
            SiteState site = _site.Read();
            if (!RecordOf(site).Paused && _watcher.Broker.Connected && IsDue(site))
            {
                await AttemptAsync(site);
            }
        }
        catch (Exception error) when (!_stop.IsCancellationRequested)
        {
            // Whatever the cause, it must be listed, and must not end the loop.
            _problem = error.Message;
        }
        finally
        {
            _stepping.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }

    private async Task RunAsync()
    {
        while (true)
        {
            await Task.Delay(_options.CheckEvery, _stop.Token);
            await StepAsync();
        }
    }

    private Goal? GoalOf(SiteState site) => _options.Goal ?? site.Basis?.Goal;

    private LearningRecord RecordOf(SiteState site) =>
        _record ??= _watcher.History.Read(history => LearningRecord.Read(history, site.Network));

    private void Save(SiteState site, LearningRecord record)
    {
        _watcher.History.Write(history => record.Write(history, site.Network));
        _record = record;
    }

    private long[] FalseAlarms(SiteState site) => _watcher.History.Read(history =>
        QuietPeriods.Of(history, site.Network).Select(quiet => quiet.Alarm).OfType<long>().ToArray());

    private TimeSpan WaitAfter(Attempt last, SiteState site)
    {
        bool hasNewSensor = _watcher.Nodes(site.Network)
            .Any(node => node.Condition == NodeCondition.Ok && site.Uncalibrated.Contains(node.Name));
        var since = new Period(_watcher.Clock.Now.WallOf(last.Time.Steady), DateTimeOffset.MaxValue);
        int alarms = _watcher.History.Read(history =>
            Alarms.Latest(history, site.Network, limit: null, since).Count(alarm => alarm.Start > since.From));
        bool isUrgent = hasNewSensor || alarms >= LearningSchedule.AlarmsForEarlyReview;
        return isUrgent && last.Wait > _schedule.FirstWait ? _schedule.FirstWait : last.Wait;
    }

    private bool IsDue(SiteState site)
    {
        Moment now = _watcher.Clock.Now;
        bool due = _last is not { } last
            || last.Revision != site.Revision
            || now.Since(last.Time) >= WaitAfter(last, site)
            || !last.FalseAlarms.SequenceEqual(FalseAlarms(site));
        _dueSince = due ? _dueSince ?? now : null;
        return due && MayChangeSettings(site);
    }

    private bool MayChangeSettings(SiteState site)
    {
        bool alarmStands = _watcher.Nodes(site.Network).Any(node => node is { Current: true, AlarmSince: not null });
        return !alarmStands || _watcher.Clock.Now.Since(_dueSince!.Value) >= _schedule.LongestDelay;
    }

    private async Task AttemptAsync(SiteState site)
    {
        // A failure is tried again after the shortest wait.
        _last = new Attempt(_watcher.Clock.Now, _schedule.FirstWait, site.Revision, FalseAlarms(site));
        RequirePublishable(site);
        int revision = Prepare(site) ?? await ReviewAsync(site);
        _problem = null;
        if (revision != site.Revision)
        {
            // The publisher lists its own failure, and tries again.
            await ((Task)_publisher.PublishAsync()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void RequirePublishable(SiteState site)
    {
        if (site.Revision > 0 && _site.IsEditedByHand())
        {
            throw new InputException("The boards folder has been edited by hand, and new settings would publish that "
                + "too. Run rcnet provision --publish.");
        }

        foreach (NodeStatus node in _watcher.Nodes(site.Network).Where(node => site.Boards.Contains(node.Name)))
        {
            if (node.State is { Task: not null, RemoteSettings: not true })
            {
                throw new InputException($"{node.Name} takes no settings over the air. "
                    + "Run rcnet provision --remote-settings on, and deploy its file by cable.");
            }

            string[] unknown = KnownKeys.Beyond(NetworkFacts.SettingsLevel(node), FittedKeys.Without(site.Settings));
            if (node.State?.Task is not null && unknown is [var key, ..])
            {
                throw new InputException($"The firmware of {node.Name} does not know the key {key}. Update it.");
            }
        }
    }

    // Gives the new revision, if nodes must first be told to detect the stated change, or to publish every reading.
    private int? Prepare(SiteState site) => _options.Goal switch
    {
        { } goal when !FittedKeys.HasThreshold(site.Settings) => _site.Pursue(goal),
        _ when !site.Survey => _site.StartSurvey("Publish every reading, for learning"),
        _ => null,
    };

    private async Task<int> ReviewAsync(SiteState site)
    {
        using var folder = new CalibrationFolder();
        NodeStatus[] nodes = _watcher.Nodes(site.Network);
        CalibrationInput input;
        IReadOnlyList<Period> falseAlarms;
        using (SqliteConnection history = _watcher.History.OpenReader())
        {
            var readings = new LearningHistory(history, site, _schedule.History, _watcher.Now);
            if (readings.Length < _schedule.FirstWait)
            {
                _last = _last! with { Wait = _schedule.FirstWait - readings.Length + Tuner.SlotOf(site) };
                return site.Revision;
            }

            (input, falseAlarms) = (readings.Export(folder, _stop.Token), readings.FalseAlarms);
        }

        var request = new LearningRequest(
            _options.FalseAlarmEvery,
            GoalOf(site),
            falseAlarms,
            NetworkFacts.Loss(nodes),
            NetworkFacts.SettingsLevel(site, nodes));
        return Conclude(site, await LearnInTimeAsync(input, request));
    }

    private async Task<LearningReview> LearnInTimeAsync(CalibrationInput input, LearningRequest request)
    {
        using var limit = new CancellationTokenSource(LongestReview, _time);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, _stop.Token);
        _reviewing = true;
        try
        {
            return await _calibrator.LearnAsync(input, request, ending.Token);
        }
        catch (OperationCanceledException) when (limit.IsCancellationRequested)
        {
            // The wait counts from now, or one such review would follow another with no pause.
            _last = _last is { } last ? last with { Time = _watcher.Clock.Now } : null;
            throw new IOException($"A review was stopped after {Durations.Describe(LongestReview)} with no result. "
                + "Check that this computer is not short of memory, or overloaded.");
        }
        finally
        {
            _reviewing = false;
        }
    }

    private int Conclude(SiteState site, LearningReview review)
    {
        lock (_changing)
        {
            // A person's choice during the review outranks it, and so does an alarm.
            if (_last is not { } last || _site.Read().Revision != site.Revision || !MayChangeSettings(site))
            {
                _last = null;
                return site.Revision;
            }

            const string Source = "the learnt settings";
            int revision = review.Settings is { } text
                ? _site.Apply(SettingsFile.Parse(text, Source), review.Reason, true, SettingsBasis.Read(text, Source))
                : site.Revision;
            TimeSpan wait = _schedule.WaitAfter(TimeSpan.FromSeconds(review.LearntFromSeconds));
            _last = last with { Wait = wait, Revision = revision };
            var record = new LearningRecord(Paused: false, _watcher.Now, revision, review with { Settings = null });
            Save(site, record with { Goal = GoalOf(site)?.Describe() });
            _watcher.History.Write(history => Surveys.FinishIfLongerThan(history, site.Network, _schedule.Survey));
            return revision;
        }
    }

    /// <summary>The last attempt at a review, and what it knew. A change in either calls for another.</summary>
    private sealed record Attempt(Moment Time, TimeSpan Wait, int Revision, long[] FalseAlarms);
}
