using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

/// <summary>What the monitor remembers of one node.</summary>
internal sealed class WatchedNode(string name, DateTimeOffset firstSeen)
{
    private const double AssumedIntervalSeconds = 30;
    private const double MissedMessages = 3;
    private const double GraceSeconds = 5;
    private static readonly TimeSpan StoredReadingsEvery = TimeSpan.FromSeconds(10);

    private NodeState? state;
    private bool offline;
    private DateTimeOffset cameOnline = firstSeen;
    private DateTimeOffset? lastHeard;
    private DateTimeOffset? alarmSince;
    private DateTimeOffset lastState;
    private DateTimeOffset lastSurveyed;
    private DateTimeOffset lastStored;
    private double? slotSeconds;

    public Series Series { get; } = new();

    public DateTimeOffset LastActive => lastHeard > cameOnline ? lastHeard.Value : cameOnline;

    public void SetOnline(bool online, DateTimeOffset now)
    {
        // A retained "online" comes again at each reconnection, and proves nothing new.
        cameOnline = online && offline ? now : cameOnline;
        offline = !online;
    }

    /// <summary>Says whether it is time for the history to keep another of the node's readings.</summary>
    public bool Hear(NodeState latest, DateTimeOffset now)
    {
        bool continues = alarmSince is not null && (latest.Round == state?.Round || !Overdue(lastState, state?.IntervalSeconds, now));
        alarmSince = !latest.Alarm ? null : continues ? alarmSince : now;
        lastState = now;
        Remember(latest, now);
        if (latest.Reading is null || (now - lastStored).Duration() < StoredReadingsEvery)
        {
            return false;
        }

        lastStored = now;
        return true;
    }

    public void Hear(SurveyMessage survey, DateTimeOffset now)
    {
        // A state left from before the survey says nothing about now.
        NodeState known = state is not null && !Overdue(lastState, state.IntervalSeconds, now)
            ? state
            : new NodeState { Id = state?.Id, Health = survey.Reading is null ? "no-reading" : NodeState.Healthy };
        (lastSurveyed, slotSeconds) = (now, survey.SlotSeconds);
        alarmSince = known.Alarm ? alarmSince : null;
        Remember(known with { Reading = survey.Reading, Quantity = survey.Quantity ?? known.Quantity }, now);
    }

    public NodeStatus Status(DateTimeOffset now) => new(name, Condition(now), lastHeard, alarmSince, state is null ? [] : [.. NodeNotes.Of(state)], state);

    private static bool Overdue(DateTimeOffset last, double? intervalSeconds, DateTimeOffset now) =>
        (now - last).TotalSeconds > (MissedMessages * (intervalSeconds > 0 ? intervalSeconds.Value : AssumedIntervalSeconds)) + GraceSeconds;

    private void Remember(NodeState latest, DateTimeOffset now)
    {
        (state, lastHeard, offline) = (latest, now, false);
        Series.Add(new Point(now.ToUnixTimeMilliseconds(), latest.Statistic, latest.Reading, latest.Estimate));
    }

    private NodeCondition Condition(DateTimeOffset now)
    {
        if (offline)
        {
            return NodeCondition.Offline;
        }

        if (state is null || cameOnline > lastHeard)
        {
            return Overdue(cameOnline, state?.IntervalSeconds, now) ? NodeCondition.Stale : NodeCondition.Waiting;
        }

        bool surveying = !Overdue(lastSurveyed, slotSeconds, now);
        if (!surveying && Overdue(lastState, state.IntervalSeconds, now))
        {
            return NodeCondition.Stale;
        }

        return state.Health != NodeState.Healthy ? NodeCondition.Unhealthy : surveying ? NodeCondition.Surveying : NodeCondition.Ok;
    }
}
