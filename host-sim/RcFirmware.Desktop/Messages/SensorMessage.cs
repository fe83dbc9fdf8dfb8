namespace RcFirmware.Desktop.Messages;

/// <summary>A message from a broker, or from a capture of one.</summary>
/// <param name="Retained">The broker had kept it, so it was sent at some earlier time.</param>
public sealed record SensorMessage(string Topic, string Payload, bool Retained)
{
    /// <summary>When it arrived, on any steady clock.</summary>
    public TimeSpan Time { get; init; }

    /// <summary>The same by the calendar, to compare with a date in the payload. Null if that is not known.</summary>
    public DateTimeOffset? Date { get; init; }
}
