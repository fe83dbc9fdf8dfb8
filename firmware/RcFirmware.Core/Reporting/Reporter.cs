using System;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Time;
using RcFirmware.Core.Updates;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// Keeps a connection to the broker, for ever, and feeds it the station's messages. It trusts only
/// acknowledgements: one QoS 1 message is in flight at a time, and confirms all sent before it.
/// That bounds the client's own queue, which may have no limit, and exposes a half-open connection.
/// </summary>
public sealed class Reporter
{
    private const int PollMs = 100;
    private const int AwaitingPollMs = 20;

    // How soon an idle reporter notices what is not in the outbox: a lost connection, or Home Assistant's return.
    private const int ReviewMs = 500;

    // Longer than the 30 s for which a client may await an answer, so that its reason is heard.
    private const int ConnectTimeoutMs = 40_000;
    private const int AcknowledgeTimeoutMs = 15_000;

    // From the sending of the last confirmed message, and well within the keep-alive that the broker was promised.
    private const int PingEveryMs = BrokerSession.KeepAliveSeconds * 1000 * 2 / 3;
    private const int MaxUnconfirmed = 32;

    // More than one, so that a forged message does not push out the true one before it is read.
    private const int MaxSettingsWaiting = 3;

    // Enough for a reading. The first state makes the buffer as long as this node needs.
    private const int FirstJsonBytes = 256;

    private readonly IBrokerClient _client;
    private readonly Topics _topics;
    private readonly HomeAssistant? _homeAssistant;
    private readonly Backoff _backoff;
    private readonly SteadyClock _clock = new();
    private readonly Json _json = new(FirstJsonBytes);
    private BrokerSession? _session;
    private Phase _phase;
    private long _phaseEndsMs;
    private long _pingDueMs;
    private long _reviewDueMs;
    private int _awaitedId;

    // The oldest decision, held here until it is acknowledged.
    private DecisionReport? _decision;

    // Messages at QoS 0 that nothing has confirmed yet, and how many of them the awaited one will.
    private int _unconfirmed;
    private int _coveredByAwaited;

    /// <summary>The longest that a message or a frame waits for a thread to pass it on.</summary>
    internal readonly int IdlePollMs;

    internal readonly Outbox Outbox;
    internal readonly Mailbox Frames = new(Mailbox.UsualCapacity);
    internal readonly Mailbox Settings = new(MaxSettingsWaiting);

    /// <summary>Why the last connection or attempt ended. It is null while all is well.</summary>
    public string? Failure;

    internal Reporter(
        StationSettings settings, Node node, Readings readings, RemoteSettings? remote, IBrokerClient client, long seed)
    {
        _client = client;
        _topics = new Topics(settings, takesSettings: remote is not null);
        _homeAssistant = _topics.Birth is null ? null : new HomeAssistant(settings, _topics, readings, _json);
        _backoff = new Backoff(1000, 30_000, seed);
        IdlePollMs = settings.Link == LinkKind.Mqtt ? GossipPollMs(settings.Node.Detection.SlotMs) : PollMs;
        Outbox = new Outbox(settings, node, readings, remote, _topics);
    }

    /// <summary>Whether the broker has acknowledged this connection's <c>online</c>.</summary>
    public bool IsOnline => Outbox.IsOnline;

    /// <summary>A topic that the broker does not let this connection read, or null.</summary>
    public string? RefusedTopic => Outbox.RefusedTopic;

    /// <summary>Decisions that the broker has yet to acknowledge.</summary>
    public int WaitingDecisions => Outbox.Decisions.Count + (_decision is null ? 0 : 1);

    private bool IsAwaiting => _phase >= Phase.AwaitingStatus;

    /// <summary>Does what is due, and gives the milliseconds until the next call. One thread may call it.</summary>
    public int Poll(long uptimeMs)
    {
        long now = _clock.Advance(uptimeMs);
        if (_phase == Phase.Resting && now < _phaseEndsMs)
        {
            return PollMs;
        }

        // Most polls find nothing to do, and a board must see that in few instructions.
        if (_phase == Phase.Idle && now < _reviewDueMs && Outbox.IsEmpty)
        {
            return IdlePollMs;
        }

        _reviewDueMs = now + ReviewMs;
        BrokerSession session = _session ??= new BrokerSession(_topics, Frames, Settings);
        try
        {
            NoteRefusal(session.RefusedTopic);
            Advance(session, now);
            SendMessages(session, now);
        }
        catch (OutOfMemoryException)
        {
            // Not the broker's fault, and a new connection would not mend it.
            throw;
        }
        catch (Exception error)
        {
            session.Failed(error.Message);
        }

        if (session.Failure is not null)
        {
            Close(session.Failure, now);
        }

        return _phase >= Phase.AwaitingStatus && AwaitingPollMs < IdlePollMs ? AwaitingPollMs : IdlePollMs;
    }

    // An exchange through the broker waits for four polls, which must be a small part of a slot.
    private static int GossipPollMs(int slotMs) => slotMs switch
    {
        < 200 => 10,
        < 1000 => slotMs / 20,
        _ => 50,
    };

    private void NoteRefusal(string? topic)
    {
        if (topic != Outbox.RefusedTopic)
        {
            Outbox.RefusedTopic = topic;
            Outbox.WantsState = true;
        }
    }

    private void Advance(BrokerSession session, long now)
    {
        if (_phase == Phase.Resting)
        {
            Enter(Phase.Connecting, now + ConnectTimeoutMs);
            _client.Open(session);
        }
        else if (IsAwaiting && session.ConfirmedId == _awaitedId)
        {
            Acknowledged();
        }

        if (session.IsOpen && !IsAwaiting)
        {
            ConfirmNext(now);
        }
        else if (now >= _phaseEndsMs)
        {
            session.Failed("the broker does not answer");
        }
    }

    private void Acknowledged()
    {
        // Not at the first: a broker that accepts, and then hangs or drops the client, must not be hammered.
        if (_phase != Phase.AwaitingStatus)
        {
            _backoff.Reset();
        }

        if (_phase == Phase.AwaitingDecision)
        {
            _homeAssistant?.Tell(_decision!);
            _decision = null;
        }

        _unconfirmed -= _coveredByAwaited;
        Failure = null;
        Outbox.IsOnline = true;
        Enter(Phase.Idle, _pingDueMs);
    }

    private void ConfirmNext(long now)
    {
        _decision ??= (DecisionReport?)Outbox.Decisions.Take();
        if (_phase == Phase.Connecting)
        {
            Confirm(Phase.AwaitingStatus, _topics.Status, Utf8.Encode(BrokerSession.Online), now);
        }
        else if (_decision is not null)
        {
            byte[] payload = _decision.Payload(_json, Outbox.UptimeSeconds, asEvent: false);
            Confirm(Phase.AwaitingDecision, _topics.Root + "decision", payload, now);
        }
        else if (now >= _phaseEndsMs || _unconfirmed >= MaxUnconfirmed / 2)
        {
            // Empty, so never kept. Under rcnet/, a broker would queue it for an absent monitor, ahead of decisions.
            Confirm(Phase.AwaitingPing, _topics.Gossip + "ping", new byte[0], now);
        }
    }

    private void Confirm(Phase phase, string topic, byte[] payload, long now)
    {
        Enter(phase, now + AcknowledgeTimeoutMs);
        _pingDueMs = now + PingEveryMs;
        _coveredByAwaited = _unconfirmed;
        _awaitedId = _client.Publish(topic, payload, confirmed: true, retained: phase != Phase.AwaitingDecision);
    }

    private void SendMessages(BrokerSession session, long now)
    {
        while (_unconfirmed < MaxUnconfirmed && NextMessage(session, now) is { } message)
        {
            // What an earlier connection left is stale, and is dropped.
            if (IsOnline && session.Failure is null)
            {
                _unconfirmed++;
                _client.Publish(message.Topic, message.Payload, confirmed: false, retained: false);
            }
        }
    }

    private Message? NextMessage(BrokerSession session, long now)
    {
        if (!IsOnline)
        {
            return TakeMessage();
        }

        if (session.Announce)
        {
            session.Announce = false;
            _homeAssistant?.Announce();
            Outbox.WantsState = true;
        }

        return _homeAssistant?.Next(now, Outbox) ?? TakeMessage();
    }

    private Message? TakeMessage()
    {
        object? waiting = Outbox.Messages.Take();
        return waiting is IReport report
            ? new Message(_topics.Root + report.TopicName, report.Payload(_json))
            : (Message?)waiting;
    }

    private void Close(string failure, long now)
    {
        Failure = failure;
        Outbox.IsOnline = false;
        _session = null;
        _unconfirmed = 0;
        Enter(Phase.Resting, now + _backoff.NextMs());
        try
        {
            _client.Close();
        }
        catch (Exception)
        {
            // The next attempt has a new client.
        }
    }

    private void Enter(Phase phase, long endsMs)
    {
        _phase = phase;
        _phaseEndsMs = endsMs;
    }
}
