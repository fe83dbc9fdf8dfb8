using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>One slot's readings, for a survey.</summary>
internal sealed class ReadingReport(NodeSettings node, long slot, Readings readings) : IReport
{
    private readonly Readings _readings = readings.Copy();

    public string TopicName => "reading";

    public byte[] Payload(Json json)
    {
        Quantity first = node.Sensor.Quantity;
        json.Begin();
        json.Text("node", node.Name);
        json.Count("slot", slot);
        json.Number("reading", _readings.Values[(int)first]);
        json.Word("quantity", Words.Of(first));
        json.Number("slotSeconds", node.Detection.SlotMs / 1000.0);
        _readings.Write(json);
        return json.End();
    }
}
