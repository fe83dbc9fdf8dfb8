using System;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Time;
using RcFirmware.Core.Updates;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// Keeps a connection to the broker, for ever, and feeds it the station's messages. It trusts only
/// acknowledgements: one QoS 1 message is in flight at a time, and vouches for all sent before it.
/// That bounds the client's own queue, which may have no limit, and exposes a half-open connection.
/// </summary>
public sealed class Reporter
{
    internal const int GossipPollMs = 10;

    private const int PollMs = 50;

    // Longer than the 30 s for which a client may await an answer, so that its reason is heard.
    private const int ConnectTimeoutMs = 40_000;
    private const int AcknowledgeTimeoutMs = 15_000;
    private const int PingEveryMs = 30_000;
    private const int MaxUnconfirmed = 32;

    // More than one, so that a forged message does not push out the true one before it is read.
    private const int MaxSettingsWaiting = 3;

    private readonly IBrokerClient _client;
    private readonly Topics _topics;
    private readonly HomeAssistant? _homeAssistant;
    private readonly Backoff _backoff;
    private readonly SteadyClock _clock = new();
    private readonly bool _carriesGossip;
    private BrokerSession? _session;
    private Phase _phase;
    private long _phaseEndsMs;
    private int _awaitedId;

    // The oldest decision, held here until it is acknowledged.
    private Unsent? _decision;

    // Messages at QoS 0 that nothing has vouched for yet, and how many of them the awaited one will.
    private int _unconfirmed;
    private int _vouched;

    internal readonly Outbox Outbox;
    internal readonly Mailbox Frames = new(Mailbox.UsualCapacity);
    internal readonly Mailbox PublishedSettings = new(MaxSettingsWaiting);

    /// <summary>Why the last connection or attempt ended. It is null while all is well.</summary>
    public string? Failure;

    internal Reporter(
        StationSettings settings, Node node, Readings readings, RemoteSettings? remote, IBrokerClient client, long seed)
    {
        _client = client;
        _topics = new Topics(settings, takesSettings: remote is not null);
        _homeAssistant = _topics.Birth is null ? null : new HomeAssistant(settings, _topics, readings);
        _backoff = new Backoff(1000, 30_000, seed);
        _carriesGossip = settings.Link == LinkKind.Mqtt;
        var payloads = new Payloads(settings, node, readings, remote);
        Outbox = new Outbox(node, payloads, _topics, settings.Broker!.StateEveryMs);
    }

    /// <summary>Whether the broker has acknowledged this connection's <c>online</c>.</summary>
    public bool IsOnline => Outbox.IsOnline;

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

        BrokerSession session = _session ??= new BrokerSession(_topics, Frames, PublishedSettings);
        try
        {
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

        return IsAwaiting || _carriesGossip ? GossipPollMs : PollMs;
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
            Acknowledged(now);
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

    private void Acknowledged(long now)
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

        _unconfirmed -= _vouched;
        Failure = null;
        Outbox.IsOnline = true;
        Enter(Phase.Idle, now + PingEveryMs);
    }

    private void ConfirmNext(long now)
    {
        _decision ??= (Unsent?)Outbox.Decisions.Take();
        if (_phase == Phase.Connecting)
        {
            Confirm(Phase.AwaitingStatus, _topics.Status, Utf8.Encode(BrokerSession.Online), now);
        }
        else if (_decision is not null)
        {
            byte[] payload = _decision.Payload(Outbox.UptimeSeconds, asEvent: false);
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
        _vouched = _unconfirmed;
        _awaitedId = _client.Publish(topic, payload, confirmed: true, retained: phase != Phase.AwaitingDecision);
    }

    private void SendMessages(BrokerSession session, long now)
    {
        while (_unconfirmed < MaxUnconfirmed && NextMessage(session, now) is { } message)
        {
            // What an earlier connection left is stale, and is dropped.
            if (IsOnline)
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
            return (Message?)Outbox.Messages.Take();
        }

        if (session.Announce)
        {
            session.Announce = false;
            _homeAssistant?.Announce();
            Outbox.WantsState = true;
        }

        return _homeAssistant?.Next(now, Outbox) ?? (Message?)Outbox.Messages.Take();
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
