using System;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Time;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// Keeps a connection to the broker, for ever, and feeds it the station's messages. It trusts only
/// acknowledgements: one QoS 1 message is in flight at a time, and vouches for all sent before it.
/// That bounds the client's own queue, which has no limit, and exposes a half-open connection.
/// </summary>
public sealed class Reporter
{
    internal const string Online = "online";
    internal const int GossipPollMs = 10;

    private const int PollMs = 50;

    // Longer than the 30 s for which the board's client awaits an answer, so that its reason is heard.
    private const int ConnectTimeoutMs = 40_000;
    private const int AcknowledgeTimeoutMs = 15_000;
    private const int PingEveryMs = 30_000;
    private const int MaxUnconfirmed = 32;

    private readonly StationSettings _settings;
    private readonly IBrokerClient _client;
    private readonly Topics _topics;
    private readonly Backoff _backoff;
    private readonly SteadyClock _clock = new();
    private BrokerSession? _session;

    // The oldest decision, held here until it is acknowledged, and whether it is the message now awaited.
    private Unsent? _decision;
    private bool _inFlight;

    private int _awaitedId;
    private int _unconfirmed;
    private int _vouched;

    // When to connect, to give up waiting, or to ping: whichever the state calls for.
    private long _dueMs;

    internal readonly Outbox Outbox;
    internal readonly Mailbox Frames = new();

    /// <summary>Why the last connection or attempt ended. It is null while all is well.</summary>
    public string? Failure;

    internal Reporter(StationSettings settings, Node node, IBrokerClient client, long seed)
    {
        _settings = settings;
        _client = client;
        _topics = new Topics(settings);
        _backoff = new Backoff(1000, 30_000, seed);
        Outbox = new Outbox(node, _topics, settings.Broker!.StateEveryMs);
    }

    /// <summary>Whether the broker has acknowledged this connection's <c>online</c>.</summary>
    public bool IsOnline => Outbox.IsOnline;

    /// <summary>Decisions that the broker has yet to acknowledge.</summary>
    public int WaitingDecisions => Outbox.Decisions.Count + (_decision is null ? 0 : 1);

    /// <summary>Does what is due, and gives the milliseconds until the next call. Use one thread, and not the station's.</summary>
    public int Poll(long uptimeMs)
    {
        long now = _clock.Advance(uptimeMs);
        if (_session is null && now < _dueMs)
        {
            return PollMs;
        }

        try
        {
            Serve(_session ?? Open(now), now);
        }
        catch (Exception error)
        {
            _session!.Failed(error.Message);
        }

        if (_session!.Failure is not null)
        {
            Close(now);
        }

        return _awaitedId != 0 || _settings.Link == LinkKind.Mqtt ? GossipPollMs : PollMs;
    }

    private BrokerSession Open(long now)
    {
        _session = new BrokerSession(_topics, Frames);
        _dueMs = now + ConnectTimeoutMs;
        _client.Open(_session);
        return _session;
    }

    private void Close(long now)
    {
        Failure = _session!.Failure;
        _session = null;
        _dueMs = now + _backoff.NextMs();
        _awaitedId = _unconfirmed = 0;
        Outbox.IsOnline = _inFlight = false;
        try
        {
            _client.Close();
        }
        catch (Exception)
        {
            // The next attempt has a new client.
        }
    }

    private void Serve(BrokerSession session, long now)
    {
        if (_awaitedId != 0 && session.ConfirmedId == _awaitedId)
        {
            Acknowledged(now);
        }

        if (session.IsOpen && _awaitedId == 0)
        {
            Confirm(now);
        }
        else if (now >= _dueMs)
        {
            session.Failed("the broker does not answer");
        }

        // What an earlier connection left is stale, and is dropped.
        while (_unconfirmed < MaxUnconfirmed && Outbox.Messages.Take() is Message message)
        {
            if (IsOnline)
            {
                Send(message.Topic, message.Payload);
            }
        }

        if (IsOnline && session.Announce && _unconfirmed < MaxUnconfirmed)
        {
            session.Announce = false;
            if (_settings.Broker!.DiscoveryPrefix is { } prefix)
            {
                Send(prefix + "/device/" + _topics.ClientId + "/config", Utf8.Encode(Discovery.Describe(_settings.Node, _topics)));
            }

            Outbox.WantsState = true;
        }
    }

    private void Acknowledged(long now)
    {
        // Not at the first: a broker that accepts, and then hangs or drops the client, must not be hammered.
        if (IsOnline)
        {
            _backoff.Reset();
        }

        _decision = _inFlight ? null : _decision;
        _awaitedId = 0;
        _unconfirmed -= _vouched;
        _dueMs = now + PingEveryMs;
        Failure = null;
        Outbox.IsOnline = true;
    }

    // The status goes first, then decisions, or else a ping, which is empty and so never kept. It is outside
    // rcnet/, or a broker would queue it for an absent monitor until there was no room for decisions.
    private void Confirm(long now)
    {
        _decision ??= (Unsent?)Outbox.Decisions.Take();
        _inFlight = IsOnline && _decision is not null;
        if (_inFlight || !IsOnline || now >= _dueMs || _unconfirmed >= MaxUnconfirmed / 2)
        {
            _dueMs = now + AcknowledgeTimeoutMs;
            _vouched = _unconfirmed;
            _awaitedId = _inFlight
                ? _client.Publish(_topics.Root + "decision", Utf8.Encode(_decision!.Json(Outbox.UptimeSeconds)), true, false)
                : _client.Publish(IsOnline ? _topics.Gossip + "ping" : _topics.Status, Utf8.Encode(IsOnline ? "" : Online), true, true);
        }
    }

    private void Send(string topic, byte[] payload)
    {
        _unconfirmed++;
        _client.Publish(topic, payload, false, false);
    }
}
