using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

/// <summary>What the monitor remembers of one node.</summary>
internal sealed class WatchedNode(string name, DateTimeOffset firstSeen)
{
    private const double AssumedIntervalSeconds = 30;
    private const double MissedMessages = 3;
    private const double GraceSeconds = 5;
    private static readonly TimeSpan StoredReadingsEvery = TimeSpan.FromSeconds(10);

    private NodeState? _state;
    private bool _offline;
    private DateTimeOffset _cameOnline = firstSeen;
    private DateTimeOffset? _lastHeard;
    private DateTimeOffset? _alarmSince;
    private DateTimeOffset _lastState;
    private DateTimeOffset _lastSurveyed;
    private DateTimeOffset _lastStored;
    private double? _slotSeconds;

    public Series Series { get; } = new();

    public DateTimeOffset LastActive => _lastHeard > _cameOnline ? _lastHeard.Value : _cameOnline;

    public void SetOnline(bool online, DateTimeOffset now)
    {
        // A retained "online" comes again at each reconnection, and proves nothing new.
        _cameOnline = online && _offline ? now : _cameOnline;
        _offline = !online;
    }

    /// <summary>Says whether it is time for the history to keep another of the node's readings.</summary>
    public bool Hear(NodeState latest, DateTimeOffset now)
    {
        bool continues = _alarmSince is not null && (latest.Round == _state?.Round || !Overdue(_lastState, _state?.IntervalSeconds, now));
        _alarmSince = !latest.Alarm ? null : continues ? _alarmSince : now;
        _lastState = now;
        Remember(latest, now);
        if (latest.Reading is null || (now - _lastStored).Duration() < StoredReadingsEvery)
        {
            return false;
        }

        _lastStored = now;
        return true;
    }

    public void Hear(SurveyMessage survey, DateTimeOffset now)
    {
        // A state left from before the survey says nothing about now.
        NodeState known = _state is not null && !Overdue(_lastState, _state.IntervalSeconds, now)
            ? _state
            : new NodeState { Id = _state?.Id, Health = survey.Reading is null ? "no-reading" : NodeState.Healthy };
        (_lastSurveyed, _slotSeconds) = (now, survey.SlotSeconds);
        _alarmSince = known.Alarm ? _alarmSince : null;
        Remember(known with { Reading = survey.Reading, Quantity = survey.Quantity ?? known.Quantity }, now);
    }

    public NodeStatus Status(DateTimeOffset now) => new(name, Condition(now), _lastHeard, _alarmSince, _state is null ? [] : [.. NodeNotes.Of(_state)], _state);

    private static bool Overdue(DateTimeOffset last, double? intervalSeconds, DateTimeOffset now) =>
        (now - last).TotalSeconds > (MissedMessages * (intervalSeconds > 0 ? intervalSeconds.Value : AssumedIntervalSeconds)) + GraceSeconds;

    private void Remember(NodeState latest, DateTimeOffset now)
    {
        (_state, _lastHeard, _offline) = (latest, now, false);
        Series.Add(new Point(now.ToUnixTimeMilliseconds(), latest.Statistic, latest.LoneStatistic, latest.Reading, latest.Estimate));
    }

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

        return _state.Health != NodeState.Healthy ? NodeCondition.Unhealthy : surveying ? NodeCondition.Surveying : NodeCondition.Ok;
    }
}
