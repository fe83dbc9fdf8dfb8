using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// The hand-off between threads. Its methods run on the station's, which alone may read the node,
/// and leave messages for the reporter's. While the broker is away, only decisions are written.
/// </summary>
internal sealed class Outbox(Node node, Topics topics, int stateEveryMs)
{
    private readonly Payloads _payloads = new(node);
    private long _dueMs;
    private Outcome _alarm;
    private Health _health;
    private int _dropped;

    public readonly Mailbox Decisions = new();

    /// <summary>States, survey readings and frames: soon replaced by newer ones, and so sent at QoS 0.</summary>
    public readonly Mailbox Messages = new();

    public int UptimeSeconds;

    /// <summary>Set by the reporter.</summary>
    public bool IsOnline;

    /// <summary>Set by the reporter, to have a state written early.</summary>
    public bool WantsState;

    /// <summary>Writes the node's state if that is due.</summary>
    public void Review(long now, double reading)
    {
        UptimeSeconds = (int)(now / 1000);
        if (IsOnline && (WantsState || now >= _dueMs || node.Alarm != _alarm || node.Health != _health))
        {
            WantsState = false;
            _dueMs = now + stateEveryMs;
            _alarm = node.Alarm;
            _health = node.Health;
            Add("state", _payloads.State(reading) + Payloads.Field("uptimeSeconds", UptimeSeconds)
                + Payloads.Field("intervalSeconds", stateEveryMs / 1000.0) + Payloads.Field("droppedDecisions", _dropped));
        }
    }

    public void AddDecision(Decision decision)
    {
        if (Decisions.Add(new Unsent(_payloads.Decision(decision), UptimeSeconds)))
        {
            _dropped++;
        }
    }

    public void AddReading(long slot, double reading)
    {
        if (IsOnline)
        {
            Add("reading", _payloads.Reading(slot, reading));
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

    private void Add(string leaf, string openJson) => Messages.Add(new Message(topics.Root + leaf, Utf8.Encode(openJson + "}")));
}

internal sealed class Message(string topic, byte[] payload)
{
    public readonly string Topic = topic;
    public readonly byte[] Payload = payload;
}

/// <summary>A decision that waits for the broker.</summary>
/// <param name="made">The node's uptime when it decided, in seconds.</param>
internal sealed class Unsent(string json, int made)
{
    public string Json(int nowSeconds) => json + Payloads.Field("ageSeconds", nowSeconds - made) + "}";
}
