using RcFirmware.Core.Strings;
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

    private readonly Mailbox _frames;

    public readonly Topics Topics;

    internal bool IsOpen;
    internal bool Announce = true;
    internal string? Failure;
    internal int ConfirmedId;

    internal BrokerSession(Topics topics, Mailbox frames)
    {
        Topics = topics;
        _frames = frames;
    }

    /// <summary>The broker has accepted the connection, and the subscriptions have been asked for.</summary>
    public void Opened() => IsOpen = true;

    /// <summary>The connection was refused, failed or was lost.</summary>
    public void Failed(string reason) => Failure ??= reason;

    /// <summary>The broker has acknowledged this message. Do not call it for one that the client gave up on.</summary>
    public void Acknowledged(int id) => ConfirmedId = id;

    /// <summary>Takes a message from a subscription, and keeps the array.</summary>
    public void Received(string topic, byte[]? payload)
    {
        if (payload is null || payload.Length > Frame.MaxBytes)
        {
            // Nothing so long is kept. The node counts the empty frame as malformed.
            payload = new byte[0];
        }

        if (topic == Topics.Birth)
        {
            Announce |= Utf8.Decode(payload, payload.Length) == Reporter.Online;
        }
        else
        {
            _frames.Add(payload);
        }
    }
}
