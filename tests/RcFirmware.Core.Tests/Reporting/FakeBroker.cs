using System.Text;
using System.Text.Json;
using RcFirmware.Core.Reporting;

namespace RcFirmware.Core.Tests.Reporting;

internal enum BrokerMood
{
    Well,
    Refusing,

    /// <summary>A connection attempt never ends.</summary>
    Hanging,

    /// <summary>The client throws at every call, as the board's does when a name does not resolve.</summary>
    Throwing,

    /// <summary>Messages arrive, and none is acknowledged.</summary>
    Withholding,

    /// <summary>Nothing arrives, and neither end is told.</summary>
    Unreachable,
}

/// <summary>A broker and its clients, which like the board's queue whatever they are given.</summary>
internal sealed class FakeBroker
{
    private readonly List<Client> _clients = [];

    /// <summary>Given to each subscriber as it connects.</summary>
    public Dictionary<string, byte[]> Retained { get; } = [];

    /// <summary>Topics that it lets no one subscribe to.</summary>
    public List<string> Forbidden { get; } = [];

    public long NowMs { get; set; }

    public BrokerMood Mood { get; set; }

    public List<Publication> Received { get; } = [];

    public Client NewClient()
    {
        _clients.Add(new Client(this));
        return _clients[^1];
    }

    public Publication[] On(string topicEnd) => [.. Received.Where(message => message.Topic.EndsWith(topicEnd, StringComparison.Ordinal))];

    public void Forward(string topic, byte[] payload)
    {
        foreach (BrokerSession session in _clients.Select(client => client.Session).Where(session => session?.Topics.Subscriptions.Contains(topic) ?? false))
        {
            session.Received(topic, payload, retained: false);
        }
    }

    internal sealed record Publication(string Topic, byte[] Payload, bool Confirmed, bool Retained)
    {
        public long AtMs { get; init; }

        public string Text => Encoding.UTF8.GetString(Payload);

        public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Payload);

        public JsonElement this[string field] => Json.GetProperty(field);
    }

    internal sealed class Client(FakeBroker broker) : IBrokerClient
    {
        private int _lastId;
        private int _unacknowledged;
        private bool _halfOpen;

        public BrokerSession? Session { get; private set; }

        public List<long> AttemptsMs { get; } = [];

        /// <summary>Attempts begun while an earlier one still held its client.</summary>
        public int Leaks { get; private set; }

        /// <summary>The most messages that one connection held without word that they had arrived.</summary>
        public int MostUnacknowledged { get; private set; }

        public void Open(BrokerSession session)
        {
            Leaks += Session is null ? 0 : 1;
            (Session, _unacknowledged, _halfOpen) = (session, 0, false);
            AttemptsMs.Add(broker.NowMs);
            ThrowIfAsked();
            if (broker.Mood == BrokerMood.Refusing)
            {
                session.Failed("refused");
            }
            else if (broker.Mood is BrokerMood.Well or BrokerMood.Withholding)
            {
                session.Opened();
                session.Topics.Subscriptions.Where(broker.Forbidden.Contains).ToList().ForEach(session.SubscriptionRefused);
                foreach (string topic in session.Topics.Subscriptions.Where(broker.Retained.ContainsKey))
                {
                    session.Received(topic, broker.Retained[topic]);
                }
            }
        }

        public int Publish(string topic, byte[] payload, bool confirmed, bool retained)
        {
            ThrowIfAsked();
            MostUnacknowledged = Math.Max(MostUnacknowledged, ++_unacknowledged);
            _lastId++;
            _halfOpen |= broker.Mood == BrokerMood.Unreachable;
            if (!_halfOpen)
            {
                broker.Received.Add(new Publication(topic, payload, confirmed, retained) { AtMs = broker.NowMs });
                broker.Forward(topic, payload);
            }

            if (confirmed && !_halfOpen && broker.Mood == BrokerMood.Well)
            {
                _unacknowledged = 0;
                Session.Acknowledged(_lastId);
            }

            return _lastId;
        }

        public void Close()
        {
            Session = null;
            ThrowIfAsked();
        }

        private void ThrowIfAsked()
        {
            if (broker.Mood == BrokerMood.Throwing)
            {
                throw new IOException("no such host");
            }
        }
    }
}
