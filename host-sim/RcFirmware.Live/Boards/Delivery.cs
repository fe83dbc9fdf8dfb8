using System.Text.Json;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Boards;

internal enum Uptake
{
    /// <summary>It will find the settings at the broker when it returns.</summary>
    Offline,
    NoAnswer,
    Running,
    Refused,
    NotAccepted,
}

/// <summary>One node's message, and what the node has said of it so far.</summary>
internal sealed class Delivery(NodeSettings node, SiteSettings site)
{
    private readonly int _revision = site.Revision;
    private volatile Uptake _uptake;

    public NodeSettings Node => node;

    public byte[] Message { get; } = SignedSettings.For(node, site);

    /// <summary>What the broker last passed on from the node's settings topic.</summary>
    public byte[]? AtBroker { get; set; }

    public Uptake Uptake => _uptake;

    /// <summary>The node's words for its last refusal, which may be of a message that it could not verify.</summary>
    public string? Reason { get; private set; }

    /// <summary>The broker has passed on a message. A refusal from before it is no answer to it.</summary>
    public void HearMessage(byte[] message)
    {
        if (_uptake == Uptake.Refused && message.AsSpan().SequenceEqual(Message))
        {
            _uptake = Uptake.NoAnswer;
        }

        AtBroker = message;
    }

    // Not undone by a later "offline": a board may restart to apply its settings.
    public void HearStatus(byte[] status)
    {
        if (_uptake == Uptake.Offline && status.AsSpan().SequenceEqual("online"u8))
        {
            _uptake = Uptake.NoAnswer;
        }
    }

    public void HearState(byte[] json)
    {
        try
        {
            State state =
                JsonSerializer.Deserialize<State>(json, JsonSerializerOptions.Web) ?? throw new JsonException();
            Reason = state.Revision > _revision ? $"it runs the newer revision {state.Revision}" : state.RefusedReason;
            _uptake = state switch
            {
                { RemoteSettings: false } => Uptake.NotAccepted,
                _ when state.Revision == _revision => Uptake.Running,
                _ when state.Revision > _revision || state.RefusedRevision >= _revision => Uptake.Refused,
                _ => Uptake.NoAnswer,
            };
        }
        catch (JsonException)
        {
            // Anyone may publish there. The node's own next state will do.
        }
    }

    private sealed record State(int Revision, bool RemoteSettings, int RefusedRevision, string? RefusedReason);
}
