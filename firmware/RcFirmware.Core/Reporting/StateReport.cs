using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>A node's state: its own <see cref="NodeSnapshot"/>, and what only its station knows.</summary>
internal sealed class StateReport(StationSettings settings, NodeSnapshot node, Readings readings) : IReport
{
    public int UptimeSeconds;
    public int DroppedDecisions;
    public int FreeHeap;
    public string? Image;
    public bool TakesRemoteSettings;
    public int RefusedRevision;
    public string? RefusedReason;
    public string? RefusedTopic;
    public bool WithSettings;
    public DecisionReport? LastDecision;

    public string TopicName => "state";

    public byte[] Payload(Json json)
    {
        Quantity first = settings.Node.Sensor.Quantity;
        json.Begin();
        json.Text("node", settings.Node.Name);
        json.Count("id", settings.Node.Id);
        json.Word("task", Words.Of(settings.Node.Detection.Task));
        json.Word("quantity", Words.Of(first));
        json.Number("reading", readings.Values[(int)first]);
        node.Write(json);
        WriteHost(json);
        readings.Write(json);
        WriteRevision(json);
        if (WithSettings)
        {
            WriteSettings(json);
        }

        if (LastDecision is not null)
        {
            json.OpenObject("lastDecision");
            LastDecision.WriteFields(json, UptimeSeconds);
            json.CloseObject();
        }

        return json.End();
    }

    private void WriteHost(Json json)
    {
        json.Count("uptimeSeconds", UptimeSeconds);
        json.Number("intervalSeconds", settings.Broker!.StateEveryMs / 1000.0);
        json.Count("droppedDecisions", DroppedDecisions);
        if (FreeHeap > 0)
        {
            json.Count("freeHeap", FreeHeap);
        }

        json.Text("image", Image);
        json.Text("refusedTopic", RefusedTopic);
    }

    private void WriteRevision(Json json)
    {
        json.Flag("survey", settings.Survey);
        json.Count("revision", settings.Revision);
        json.Flag("remoteSettings", TakesRemoteSettings);
        json.Count("settingsLevel", SettingKeys.Level);
        if (RefusedReason is not null)
        {
            json.Count("refusedRevision", RefusedRevision);
            json.Text("refusedReason", RefusedReason);
        }
    }

    private void WriteSettings(Json json)
    {
        string[] shared = settings.SharedKeysAndValues;
        json.OpenObject("settings");
        for (int i = 0; i < shared.Length; i += 2)
        {
            json.Text(shared[i], shared[i + 1]);
        }

        json.CloseObject();
    }
}
