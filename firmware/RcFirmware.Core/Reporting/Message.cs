namespace RcFirmware.Core.Reporting;

/// <summary>Ready to be published.</summary>
internal sealed class Message(string topic, byte[] payload)
{
    public readonly string Topic = topic;
    public readonly byte[] Payload = payload;
}
