using RcFirmware.Core.Decisions;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Reporting;

/// <summary>The JSON that a node publishes, as docs/mqtt.md describes it. Each object is left open for its sender to end.</summary>
internal sealed class Payloads(Node node)
{
    private readonly string _start = "{\"node\":" + Text.Quoted(node.Settings.Name);

    private readonly string _quantity = node.Settings.Sensor.Quantity == Quantity.Other ? ""
        : Word("quantity", Discovery.Quantities, (int)node.Settings.Sensor.Quantity);

    public static string Field(string name, double value) => Field(name, Text.Number(value));

    public static string Field(string name, string json) => ",\"" + name + "\":" + json;

    public static string Pair(string name, string text) => Field(name, Text.Quoted(text));

    /// <summary>A field whose value is one of several words, which are parted by spaces.</summary>
    public static string Word(string name, string words, int index) => Pair(name, words.Split(' ')[index]);

    public string Reading(long slot, double reading) =>
        _start + Field("slot", slot) + Field("reading", reading) + _quantity + Field("slotSeconds", node.Settings.Detection.SlotMs / 1000.0);

    public string Decision(Decision decision) =>
        _start + Field("round", decision.Round) + Word("decision", "- change change h0 h1", (int)decision.Outcome) + Direction(decision.Outcome)
        + Pair("first", decision.FirstName()) + Field("firstId", decision.FirstId) + Field("statistic", decision.Statistic)
        + Pair("id", decision.Round.ToString() + "-" + decision.FirstId.ToString() + "-" + Text.Hex(decision.FirstBoot, 8).ToLower());

    public string State(double reading)
    {
        DetectionSettings detection = node.Settings.Detection;
        string json = _start + Field("id", node.Settings.Id) + Word("task", "page sprt fss estimate", (int)detection.Task) + _quantity
            + Field("reading", reading) + Field("statistic", node.Statistic) + Field("threshold", node.Threshold);
        if (detection.Task == NodeTask.Sprt)
        {
            json += Field("lowerThreshold", node.LowerThreshold);
        }
        else if (detection.Task == NodeTask.Estimate)
        {
            json += Field("estimate", node.Statistic);
        }
        else if (detection.Statistic == PageStatistic.Hybrid)
        {
            json += Field("loneStatistic", node.LoneStatistic)
                + Field("loneThreshold", detection.LoneThreshold < DetectionSettings.NoThreshold ? detection.LoneThreshold : double.NaN);
        }

        return json + Field("liveNodes", node.LiveNodes) + Word("health", "ok no-reading out-of-range stuck off-scale duplicate-id", (int)node.Health)
            + Field("alarm", node.Alarm == Outcome.None ? "false" : "true") + Direction(node.Alarm) + Field("round", node.LatestDecision.Round)
            + Links();
    }

    private static string Direction(Outcome outcome) =>
        outcome is Outcome.ChangeUp or Outcome.ChangeDown ? Word("direction", "- up down", (int)outcome) : "";

    private static string List(string name, string items) => Field(name, "[" + items.TrimEnd(',') + "]");

    private string Links()
    {
        string neighbours = "";
        for (int i = 0; i < node.NeighbourCount; i++)
        {
            neighbours += "{\"id\":" + node.NeighbourId(i).ToString() + Field("loss", (int)((node.NeighbourLoss(i) * 100) + 0.5) / 100.0) + "},";
        }

        string[] conflicts = ["", "", ""];
        for (int id = 1; id <= NodeSettings.MaxId; id++)
        {
            int conflict = (int)node.ConflictWith(id);
            if (conflict != (int)Conflict.None)
            {
                conflicts[conflict] = conflicts[conflict] + id.ToString() + ",";
            }
        }

        return List("neighbours", neighbours) + ",\"rejected\":{\"malformed\":" + node.Frames(Verdict.Malformed).ToString()
            + Field("foreign", node.Frames(Verdict.Foreign)) + Field("forged", node.Frames(Verdict.Forged))
            + Field("replayed", node.Frames(Verdict.Replayed)) + "}"
            + List("duplicateIds", conflicts[(int)Conflict.DuplicateId]) + List("otherSettingsIds", conflicts[(int)Conflict.OtherSettings]);
    }
}
