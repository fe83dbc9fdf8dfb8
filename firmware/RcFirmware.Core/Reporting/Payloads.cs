using RcFirmware.Core.Decisions;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// The JSON that a node publishes, as docs/mqtt.md describes it. It reads the node, so only the station's thread may
/// use it.
/// </summary>
internal sealed class Payloads(StationSettings settings, Node node, Readings readings, RemoteSettings? remote)
{
    // Enough for a reading. The first state makes the buffer as long as this node needs.
    private const int FirstCapacity = 256;

    private readonly Json _json = new(FirstCapacity);

    private DetectionSettings Detection => settings.Node.Detection;

    private Quantity FirstQuantity => settings.Node.Sensor.Quantity;

    public byte[] Reading(long slot)
    {
        Begin();
        _json.Number("slot", slot);
        _json.Number("reading", readings.Values[(int)FirstQuantity]);
        _json.Text("quantity", Words.Of(FirstQuantity));
        _json.Number("slotSeconds", Detection.SlotMs / 1000.0);
        AddReadings();
        return _json.End();
    }

    public byte[] Decision(Decision decision)
    {
        Begin();
        AddDecision(decision);
        return _json.End();
    }

    /// <param name="outbox">It knows what the node does not: the time, and what could not be sent.</param>
    public byte[] State(Outbox outbox, bool withSettings)
    {
        Begin();
        _json.Number("id", settings.Node.Id);
        _json.Text("task", Words.Of(Detection.Task));
        _json.Text("quantity", Words.Of(FirstQuantity));
        _json.Number("reading", readings.Values[(int)FirstQuantity]);
        AddStatistics();
        AddCondition();
        AddLinks();
        _json.Number("uptimeSeconds", outbox.UptimeSeconds);
        _json.Number("intervalSeconds", settings.Broker!.StateEveryMs / 1000.0);
        _json.Number("droppedDecisions", outbox.DroppedDecisions);
        if (outbox.FreeHeap > 0)
        {
            _json.Number("freeHeap", outbox.FreeHeap);
        }

        AddReadings();
        AddRevision();
        if (withSettings)
        {
            AddSettings();
        }

        if (node.LatestDecision.Round != 0)
        {
            _json.OpenObject("lastDecision");
            AddDecision(node.LatestDecision);
            _json.Number("ageSeconds", outbox.UptimeSeconds - outbox.DecisionLearntSeconds);
            _json.CloseObject();
        }

        return _json.End();
    }

    private void Begin()
    {
        _json.Begin();
        _json.Text("node", settings.Node.Name);
    }

    private void AddDecision(Decision decision)
    {
        string boot = Text.Hex(decision.FirstBoot, 8).ToLower();
        _json.Number("round", decision.Round);
        _json.Text("decision", Words.DecisionOf(decision.Outcome));
        _json.Text("direction", Words.DirectionOf(decision.Outcome));
        _json.Text("first", decision.FirstName());
        _json.Number("firstId", decision.FirstId);
        _json.Number("statistic", decision.Statistic);
        _json.Text("id", decision.Round.ToString() + "-" + decision.FirstId.ToString() + "-" + boot);
        if (Detection.Task != NodeTask.Page)
        {
            return;
        }

        _json.Text("quantity", Words.Of(decision.Quantity));
        _json.Number("change", decision.Change);
        if (decision.IsLarger)
        {
            _json.Flag("larger", true);
        }
    }

    private void AddReadings()
    {
        if (readings.Given == 0)
        {
            return;
        }

        _json.OpenObject("readings");
        for (Quantity quantity = Quantity.Temperature; quantity <= Quantity.Humidity; quantity++)
        {
            if (readings.Gives(quantity))
            {
                _json.Number(Words.Of(quantity), readings.Values[(int)quantity]);
            }
        }

        _json.CloseObject();
    }

    private void AddStatistics()
    {
        _json.Number("statistic", node.Statistic);
        _json.Number("threshold", node.Threshold);
        if (Detection.Task == NodeTask.Sprt)
        {
            _json.Number("lowerThreshold", node.LowerThreshold);
        }
        else if (Detection.Task == NodeTask.Estimate)
        {
            _json.Number("estimate", node.Statistic);
        }
        else if (Detection.Statistic == PageStatistic.Hybrid)
        {
            bool isSet = Detection.LoneThreshold < DetectionSettings.NoThreshold;
            _json.Number("loneStatistic", node.LoneStatistic);
            _json.Number("loneThreshold", isSet ? Detection.LoneThreshold : double.NaN);
        }
    }

    private void AddCondition()
    {
        _json.Number("liveNodes", node.LiveNodes);
        if (node.UncountedNodes > 0)
        {
            _json.Number("uncountedNodes", node.UncountedNodes);
        }

        _json.Text("health", Words.Of(node.Health));
        if (node.IsLearning)
        {
            _json.Flag("learning", true);
        }

        _json.Flag("alarm", node.Alarm != Outcome.None);
        _json.Text("direction", Words.DirectionOf(node.Alarm));
        _json.Number("round", node.LatestDecision.Round);
        if (node.Alarm != Outcome.None)
        {
            _json.Text("alarmQuantity", Words.Of(node.LatestDecision.Quantity));
            _json.Number("alarmChange", node.AlarmChange);
        }
    }

    private void AddLinks()
    {
        _json.OpenArray("neighbours");
        for (int i = 0; i < node.NeighbourCount; i++)
        {
            int lossPercent = (int)((node.NeighbourLoss(i) * 100) + 0.5);
            _json.OpenObject(null);
            _json.Number("id", node.NeighbourId(i));
            _json.Number("loss", lossPercent / 100.0);
            _json.CloseObject();
        }

        _json.CloseArray();
        _json.OpenObject("rejected");
        _json.Number("malformed", node.Frames(Verdict.Malformed));
        _json.Number("foreign", node.Frames(Verdict.Foreign));
        _json.Number("forged", node.Frames(Verdict.Forged));
        _json.Number("replayed", node.Frames(Verdict.Replayed));
        _json.CloseObject();
        AddConflicts("duplicateIds", Conflict.DuplicateId);
        AddConflicts("otherSettingsIds", Conflict.OtherSettings);
    }

    private void AddConflicts(string name, Conflict conflict)
    {
        _json.OpenArray(name);
        for (int id = 1; id <= NodeSettings.MaxId; id++)
        {
            if (node.ConflictWith(id) == conflict)
            {
                _json.Number(null, id);
            }
        }

        _json.CloseArray();
    }

    private void AddRevision()
    {
        _json.Flag("survey", settings.Survey);
        _json.Number("revision", settings.Revision);
        _json.Flag("remoteSettings", remote is not null);
        if (remote?.RefusedReason is { } reason)
        {
            _json.Number("refusedRevision", remote.RefusedRevision);
            _json.Text("refusedReason", reason);
        }
    }

    private void AddSettings()
    {
        string[] shared = settings.SharedKeysAndValues;
        _json.OpenObject("settings");
        for (int i = 0; i < shared.Length; i += 2)
        {
            _json.Text(shared[i], shared[i + 1]);
        }

        _json.CloseObject();
    }
}
