using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// The hand-off between threads. Its methods run on the station's, which alone may read the node,
/// and leave messages for the reporter's. While the broker is away, only decisions are written.
/// </summary>
internal sealed class Outbox(Node node, Payloads payloads, Topics topics, int stateEveryMs)
{
    private const int SettingsEveryMs = 60_000;

    private long _stateDueMs;
    private long _settingsDueMs;
    private Outcome _alarm;
    private Health _health;
    private bool _learning;
    private int _round;

    public readonly Mailbox Decisions = new(Mailbox.UsualCapacity);

    /// <summary>States, survey readings and frames: soon replaced by newer ones, and so sent at QoS 0.</summary>
    public readonly Mailbox Messages = new(Mailbox.UsualCapacity);

    public int UptimeSeconds;

    /// <summary>The uptime at which the node heard of its latest decision.</summary>
    public int DecisionLearntSeconds;

    public int DroppedDecisions;

    /// <summary>In bytes, or 0 where the host does not say.</summary>
    public int FreeHeap;

    /// <summary>Set by the reporter.</summary>
    public bool IsOnline;

    /// <summary>Has a state written early.</summary>
    public bool WantsState;

    /// <summary>Writes the node's state if that is due.</summary>
    public void Review(long now)
    {
        UptimeSeconds = (int)(now / 1000);
        if (node.LatestDecision.Round != _round)
        {
            _round = node.LatestDecision.Round;
            DecisionLearntSeconds = UptimeSeconds;
        }

        if (!IsOnline)
        {
            _settingsDueMs = 0;
        }
        else if (WantsState || now >= _stateDueMs || node.Alarm != _alarm || node.Health != _health
            || (_learning && !node.IsLearning))
        {
            AddState(now);
        }
    }

    public void AddDecision(Decision decision)
    {
        if (Decisions.Add(new Unsent(payloads.Decision(decision), decision.Outcome, UptimeSeconds)))
        {
            DroppedDecisions++;
        }
    }

    public void AddReading(long slot)
    {
        if (IsOnline)
        {
            Messages.Add(new Message(topics.Root + "reading", payloads.Reading(slot)));
        }
    }

    public void AddFrame(int recipient, byte[] frame, int length)
    {
        if (IsOnline)
        {
            byte[] copy = new byte[length];
            Array.Copy(frame, copy, length);
            Messages.Add(new Message(topics.Gossip + recipient.ToString(), copy));
        }
    }

    private void AddState(long now)
    {
        WantsState = false;
        _stateDueMs = now + stateEveryMs;
        _alarm = node.Alarm;
        _health = node.Health;
        _learning = node.IsLearning;

        // They are sent now if the next state would be too late for them.
        bool withSettings = _stateDueMs >= _settingsDueMs;
        if (withSettings)
        {
            _settingsDueMs = now + SettingsEveryMs;
        }

        Messages.Add(new Message(topics.Root + "state", payloads.State(this, withSettings)));
    }
}

internal sealed class Message(string topic, byte[] payload)
{
    public readonly string Topic = topic;
    public readonly byte[] Payload = payload;
}
