using RcFirmware.Core.Settings;
using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

/// <summary>What outlasts a restart of the monitor. It is stored as JSON, so its names must stay.</summary>
internal sealed record NodeMemory(
    DateTimeOffset? LastHeard, NodeState? State, long? CheckedRound, double? SlotSeconds, bool Missing, bool Retired)
{
    public bool HasDetected { get; init; }
}

/// <summary>
/// What the monitor remembers of one node. Its times are <see cref="Moment.Steady"/>, and become dates only in
/// <see cref="Status"/> and <see cref="Memory"/>.
/// </summary>
internal sealed class WatchedNode(string name, DateTimeOffset firstSeen)
{
    private const double AssumedIntervalSeconds = 30;
    private const double MissedMessages = 3;
    private const double GraceSeconds = 5;

    // A restarted node must wait until its former self has been missed. See docs/internals/protocol.md.
    private const double JoinSlots = 15;
    private const double RejoinSlots = 100;
    private const double LeastJoinSeconds = 10;

    private readonly Restarts _restarts = new();
    private NodeState? _state;
    private bool _offline;
    private bool _hasDetected;
    private DateTimeOffset _cameOnline = firstSeen;
    private DateTimeOffset? _lastHeard;
    private DateTimeOffset? _heardInEarlierRun;
    private DateTimeOffset? _alarmSince;
    private DateTimeOffset? _joinedBy;
    private DateTimeOffset _lastState;
    private DateTimeOffset _lastSurveyed;
    private double? _slotSeconds;
    private Clearing? _cleared;
    private Movement? _moved;
    private long? _checkedRound;
    private NewRound? _unchecked;

    public Sampler Sampler { get; } = new();

    /// <summary>
    /// A person has said that it is gone for good. It is kept so that its retained status is ignored.
    /// </summary>
    public bool Retired { get; set; }

    public DateTimeOffset LastActive => _lastHeard > _cameOnline ? _lastHeard.Value : _cameOnline;

    /// <summary>A node that was well when the monitor stopped gets the usual time to report.</summary>
    public static WatchedNode Restore(string name, NodeMemory memory, Moment now)
    {
        // If the clock has gone back meanwhile, an old state must not pass for a present one.
        DateTimeOffset? heard = memory.LastHeard is { } date
            ? Period.Earlier(date - now.Stepped, now.Steady.AddTicks(-1))
            : null;
        return new(name, now.Steady)
        {
            _offline = memory.Missing,
            _hasDetected = memory.HasDetected,
            _state = memory.State,
            _heardInEarlierRun = memory.LastHeard,
            _lastHeard = heard,
            _lastState = heard ?? default,
            _checkedRound = memory.CheckedRound,
            _slotSeconds = memory.SlotSeconds,
            Retired = memory.Retired,
        };
    }

    public NodeMemory Memory(Moment now) =>
        new(LastHeard(now), _state, _checkedRound, _slotSeconds, Status(now).Missing, Retired)
        {
            HasDetected = _hasDetected,
        };

    public void SetOnline(bool online, DateTimeOffset now)
    {
        // A retained "online" comes again at each reconnection, and proves nothing new.
        if (online && _offline)
        {
            _cameOnline = now;
            _restarts.CameOnline(now);
        }

        _offline = !online;
    }

    public void Hear(NodeState latest, DateTimeOffset now)
    {
        // A desktop node starts afresh with new settings, though its process runs on.
        bool newSettings = _state?.Revision is not null && latest.Revision != _state.Revision;
        bool rebooted = newSettings || latest.UptimeSeconds < _state?.UptimeSeconds || Booted(latest, now) > _lastHeard;
        _restarts.HearState(now, rebooted, newSettings);
        if (latest.Settings?.GetValueOrDefault("slot") is { } slot && Literal.DurationMs(slot) is > 0 and double slotMs)
        {
            _slotSeconds = slotMs / 1000;
        }

        _hasDetected |= latest is { Threshold: not null, IsStarting: false };
        FollowJoining(latest, now, rebooted);
        FollowAlarm(latest, now, rebooted);
        FollowRound(latest, now, rebooted);
        _lastState = now;
        Remember(latest.Settings is null && !rebooted ? latest with { Settings = _state?.Settings } : latest, now);
    }

    public void Hear(SurveyMessage survey, DateTimeOffset now)
    {
        (_lastSurveyed, _slotSeconds) = (now, survey.SlotSeconds ?? _slotSeconds);
        if (_state is null || Overdue(_lastState, _state.IntervalSeconds, now))
        {
            // A state left from before the survey says nothing about now.
            _state =
                new NodeState { Id = _state?.Id, Health = survey.Reading is null ? "no-reading" : NodeState.Healthy };
            _alarmSince = null;
        }

        string? quantity = survey.Quantity ?? _state.Quantity;
        Remember(_state with { Reading = survey.Reading, Readings = survey.Readings, Quantity = quantity }, now);
    }

    public void MarkChecked(NewRound round) => (_checkedRound, _unchecked) = (round.Round, null);

    public NodeStatus Status(Moment now)
    {
        string[] notes = _state is null ? [] : [.. NodeNotes.Of(_state)];
        return new(name, Condition(now.Steady), LastHeard(now), now.WallOf(_alarmSince), notes, _state)
        {
            JoinedBy = now.WallOf(_joinedBy),
            Restarts = _restarts.Count(now.Steady),
            LeftSurvey = !_state?.Survey ?? Overdue(Period.Later(_lastSurveyed, _cameOnline), _slotSeconds, _lastState),
            HasDetected = _hasDetected,
            LastState = now.WallOf(_lastState),
            Booted = now.WallOf(Booted(_state, _lastState)),
            SlotSeconds = _slotSeconds,
            Cleared = _cleared is null ? null : _cleared with { Time = now.WallOf(_cleared.Time) },
            Moved = _moved,
            CheckedRound = _checkedRound,
            Unchecked = _unchecked is null
                ? null
                : _unchecked with { Time = now.WallOf(_unchecked.Time), Before = now.WallOf(_unchecked.Before) },
        };
    }

    private static bool Overdue(DateTimeOffset last, double? intervalSeconds, DateTimeOffset now)
    {
        double interval = intervalSeconds > 0 ? intervalSeconds.Value : AssumedIntervalSeconds;
        return (now - last).TotalSeconds > (MissedMessages * interval) + GraceSeconds;
    }

    // Uptime is in whole seconds, so this may be up to a second late, which is taken off.
    private static DateTimeOffset? Booted(NodeState? state, DateTimeOffset heard) =>
        state?.UptimeSeconds is >= 0 and double uptime && uptime < heard.ToUnixTimeSeconds()
            ? heard.AddSeconds(-uptime - 1)
            : null;

    private void FollowJoining(NodeState latest, DateTimeOffset now, bool rebooted)
    {
        // A node that restarts over and over must not get new time to join for ever.
        bool rejoins = rebooted && (latest.Revision != _state?.Revision || !(now < _joinedBy));
        if (_lastState == default || rejoins)
        {
            double slots = _lastState == default ? JoinSlots : RejoinSlots;
            double seconds = Math.Clamp(slots * (_slotSeconds ?? 1), LeastJoinSeconds, TimeSpan.SecondsPerDay);
            DateTimeOffset? started = Booted(latest, now) is { } boot ? Period.Later(boot, _lastState) : null;
            _joinedBy = started?.AddSeconds(seconds);
        }
    }

    private void FollowAlarm(NodeState latest, DateTimeOffset now, bool rebooted)
    {
        bool watched = !rebooted && !Overdue(_lastState, _state?.IntervalSeconds, now);

        // A change detector's alarm has one round. The other tests go on finding their signal round after round.
        bool sameAlarm = latest.Task is "sprt" or "fss"
            ? watched
            : !rebooted && latest.Round == _state?.Round && latest.Direction == _state?.Direction;
        if (_alarmSince is not null && !(latest.Alarm && sameAlarm))
        {
            _cleared = watched ? new Clearing(_state?.Round ?? 0, now) : null;
            _alarmSince = null;
        }

        _moved = rebooted ? null : _moved;
        if (latest.Alarm)
        {
            _moved = latest is { Round: long round, AlarmChange: double change } ? new Movement(round, change) : null;
            _alarmSince ??= now - (latest.LastDecision?.Age ?? TimeSpan.Zero);
        }
    }

    private void FollowRound(NodeState latest, DateTimeOffset now, bool rebooted)
    {
        long round = latest.Round ?? 0;
        if (round == 0 || round < _checkedRound || (rebooted && _checkedRound is not null))
        {
            _checkedRound = 0;
        }

        if (round > (_checkedRound ?? 0))
        {
            _unchecked ??= new NewRound(round, latest, now, _lastState == default ? null : _lastState);
        }
    }

    // A step that corrects this run's clock says nothing about the dates of an earlier run.
    private DateTimeOffset? LastHeard(Moment now) => _heardInEarlierRun ?? now.WallOf(_lastHeard);

    private void Remember(NodeState latest, DateTimeOffset now) =>
        (_state, _lastHeard, _heardInEarlierRun, _offline, Retired) = (latest, now, null, false, false);

    private NodeCondition Condition(DateTimeOffset now)
    {
        if (_offline)
        {
            return NodeCondition.Offline;
        }

        if (_state is null || _cameOnline > _lastHeard)
        {
            return Overdue(_cameOnline, _state?.IntervalSeconds, now) ? NodeCondition.Stale : NodeCondition.Waiting;
        }

        bool surveying = !Overdue(_lastSurveyed, _slotSeconds, now);
        if (!surveying && Overdue(_lastState, _state.IntervalSeconds, now))
        {
            return NodeCondition.Stale;
        }

        if (_state.Health != NodeState.Healthy)
        {
            return NodeCondition.Unhealthy;
        }

        return (surveying || _state.Survey == true) && _state.Threshold is null
            ? NodeCondition.Surveying
            : NodeCondition.Ok;
    }
}
