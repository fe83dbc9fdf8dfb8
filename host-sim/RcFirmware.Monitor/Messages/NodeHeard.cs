namespace RcFirmware.Monitor.Messages;

/// <summary>A status, a state or a survey reading.</summary>
internal sealed record NodeHeard(DateTimeOffset Time, Message Message) : MonitorEvent(Time);
