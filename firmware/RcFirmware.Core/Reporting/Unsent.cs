using RcFirmware.Core.Decisions;

namespace RcFirmware.Core.Reporting;

/// <summary>A decision that waits for the broker.</summary>
/// <param name="madeSeconds">The node's uptime when it decided.</param>
internal sealed class Unsent(byte[] fields, Outcome outcome, int madeSeconds)
{
    private const int RoomForMore = 48;

    public bool IsAlarm => Words.DirectionOf(outcome) is not null;

    public int AgeSeconds(int uptimeSeconds) => uptimeSeconds - madeSeconds;

    /// <param name="asEvent">With the field that Home Assistant's event entity needs.</param>
    public byte[] Payload(int uptimeSeconds, bool asEvent)
    {
        var json = new Json(fields.Length + RoomForMore);
        json.Begin();
        json.Text("event_type", asEvent ? Words.DirectionOf(outcome) : null);
        json.FieldsOf(fields);
        json.Number("ageSeconds", AgeSeconds(uptimeSeconds));
        return json.End();
    }
}
