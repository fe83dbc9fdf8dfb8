using RcFirmware.Core.Strings;
using RcFirmware.Core.Updates;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// One attempt at a connection: what to ask of the broker, and what came of it. Each attempt has
/// its own, so late word from an abandoned one changes nothing. Call its methods from any thread.
/// </summary>
public sealed class BrokerSession
{
    /// <summary>The will, to be retained on <see cref="Topics.Status"/> at QoS 1.</summary>
    public const string Will = "offline";

    public const int KeepAliveSeconds = 30;

    internal const string Online = "online";

    private readonly Mailbox _frames;
    private readonly Mailbox _settings;

    public readonly Topics Topics;

    internal bool IsOpen;
    internal bool Announce = true;
    internal string? Failure;
    internal int ConfirmedId;
    internal string? RefusedTopic;

    internal BrokerSession(Topics topics, Mailbox frames, Mailbox settings)
    {
        Topics = topics;
        _frames = frames;
        _settings = settings;
    }

    /// <summary>The broker has accepted the connection, and the subscriptions have been asked for.</summary>
    public void Opened() => IsOpen = true;

    /// <summary>The connection was refused, failed or was lost.</summary>
    public void Failed(string reason) => Failure ??= reason;

    /// <summary>The broker has acknowledged this message. Do not call it for one that the client gave up on.</summary>
    public void Acknowledged(int id) => ConfirmedId = id;

    /// <summary>The broker has refused a subscription. The connection stays, since alarms can still leave.</summary>
    public void SubscriptionRefused(string topic)
    {
        // Of several, the user most needs to hear of the gossip's, and least of Home Assistant's.
        if (RefusedTopic is null || RefusedTopic == Topics.Birth)
        {
            RefusedTopic = topic;
        }
    }

    /// <summary>For a client that cannot tell whether a message was retained. It is taken to have been.</summary>
    public void Received(string topic, byte[]? payload) => Received(topic, payload, retained: true);

    /// <summary>Takes a message from a subscription, and keeps the array.</summary>
    /// <param name="payload">Null if it was too long for the client.</param>
    /// <param name="retained">MQTT's flag: the broker had kept it from before the subscription.</param>
    public void Received(string topic, byte[]? payload, bool retained)
    {
        if (topic == Topics.Settings)
        {
            // An empty message only clears the retained one.
            if (payload is not { Length: 0 })
            {
                _settings.Add(new PublishedSettings(AtMost(SettingsMessage.MaxBytes, payload), retained));
            }
        }
        else if (topic == Topics.Birth)
        {
            byte[] word = AtMost(Online.Length, payload);
            Announce |= Utf8.Decode(word, word.Length) == Online;
        }
        else
        {
            _frames.Add(AtMost(Frame.MaxBytes, payload));
        }
    }

    // Nothing longer is kept. What stands in for it is refused, and counted, as malformed.
    private static byte[] AtMost(int bytes, byte[]? payload) =>
        payload is not null && payload.Length <= bytes ? payload : new byte[0];
}
