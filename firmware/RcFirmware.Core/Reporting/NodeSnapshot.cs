using RcFirmware.Core.Decisions;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Reporting;

/// <summary>What a state says of the node itself. It is taken on the station's thread, and written on any.</summary>
internal sealed class NodeSnapshot(Node node)
{
    private readonly NodeSettings _settings = node.CurrentSettings;
    private readonly double _statistic = node.Statistic;
    private readonly double _threshold = node.Threshold;
    private readonly double _lowerThreshold = node.LowerThreshold;
    private readonly double _loneStatistic = node.LoneStatistic;

    private readonly int _liveNodes = node.LiveNodes;
    private readonly int _uncountedNodes = node.UncountedNodes;
    private readonly Health _health = node.Health;
    private readonly bool _isLearning = node.IsLearning;
    private readonly int[]? _slotsUntilReady = node.IsReady ? null : SlotsUntilReady(node);

    private readonly Outcome _alarm = node.Alarm;
    private readonly int _round = node.LatestDecision.Round;
    private readonly Quantity _alarmQuantity = node.LatestDecision.Quantity;
    private readonly double _alarmChange = node.Alarm == Outcome.None ? 0 : node.AlarmChange;
    private readonly double _alarmLimit = node.LatestDecision.Limit;
    private readonly int _limitsPassed = node.LimitsPassed;

    private readonly byte[] _idsAndLosses = IdsAndLosses(node);
    private readonly byte[] _conflictsById = node.ConflictsById();
    private readonly long _malformed = node.Frames(Verdict.Malformed);
    private readonly long _foreign = node.Frames(Verdict.Foreign);
    private readonly long _forged = node.Frames(Verdict.Forged);
    private readonly long _replayed = node.Frames(Verdict.Replayed);

    public void Write(Json json)
    {
        WriteStatistics(json);
        WriteCondition(json);
        WriteAlarm(json);
        WriteLimits(json);
        WriteNeighbours(json);
        WriteRejected(json);
        WriteConflicts(json, "duplicateIds", Conflict.DuplicateId);
        WriteConflicts(json, "otherSettingsIds", Conflict.OtherSettings);
    }

    private static int[] SlotsUntilReady(Node node)
    {
        SensorSettings[] sensors = node.CurrentSettings.Sensors;
        int[] slots = new int[sensors.Length];
        for (int i = 0; i < slots.Length; i++)
        {
            slots[i] = node.SlotsUntilReady(sensors[i].Quantity);
        }

        return slots;
    }

    // For each neighbour its id, and then its loss in hundredths.
    private static byte[] IdsAndLosses(Node node)
    {
        byte[] pairs = new byte[2 * node.NeighbourCount];
        for (int i = 0, at = 0; at < pairs.Length; i++, at += 2)
        {
            pairs[at] = (byte)node.NeighbourId(i);
            pairs[at + 1] = (byte)(int)((node.NeighbourLoss(i) * 100) + 0.5);
        }

        return pairs;
    }

    private void WriteStatistics(Json json)
    {
        DetectionSettings detection = _settings.Detection;
        json.Number("statistic", _statistic);
        json.Number("threshold", _threshold);
        if (detection.Task == NodeTask.Sprt)
        {
            json.Number("lowerThreshold", _lowerThreshold);
        }
        else if (detection.Task == NodeTask.Estimate)
        {
            json.Number("estimate", _statistic);
        }
        else if (detection.Statistic == PageStatistic.Hybrid)
        {
            bool isSet = detection.LoneThreshold < DetectionSettings.NoThreshold;
            json.Number("loneStatistic", _loneStatistic);
            json.Number("loneThreshold", isSet ? detection.LoneThreshold : double.NaN);
        }
    }

    private void WriteCondition(Json json)
    {
        json.Count("liveNodes", _liveNodes);
        if (_uncountedNodes > 0)
        {
            json.Count("uncountedNodes", _uncountedNodes);
        }

        json.Word("health", Words.Of(_health));
        if (_isLearning)
        {
            json.Flag("learning", true);
        }

        if (_slotsUntilReady is not null)
        {
            WriteReadiness(json, _slotsUntilReady);
        }
    }

    private void WriteReadiness(Json json, int[] slots)
    {
        json.OpenObject("readyInSeconds");
        for (int i = 0; i < slots.Length; i++)
        {
            if (slots[i] != Node.NoReadings)
            {
                long ms = (long)slots[i] * _settings.Detection.SlotMs;
                json.Count(Quantities.NameOf(_settings.Sensors[i].Quantity), (ms + 999) / 1000);
            }
        }

        json.CloseObject();
    }

    private void WriteAlarm(Json json)
    {
        json.Flag("alarm", _alarm != Outcome.None);
        json.Word("direction", Words.DirectionOf(_alarm));
        json.Number("round", _round);
        if (_alarm != Outcome.None)
        {
            json.Word("alarmQuantity", Words.Of(_alarmQuantity));
            json.Number("alarmChange", _alarmChange);
        }

        if (_alarm != Outcome.None && !double.IsNaN(_alarmLimit))
        {
            json.Number("limit", _alarmLimit);
        }
    }

    private void WriteLimits(Json json)
    {
        Limit[] limits = _settings.Limits;
        if (limits.Length == 0)
        {
            return;
        }

        json.OpenArray("limits");
        for (int i = 0; i < limits.Length; i++)
        {
            json.OpenObject(null);
            json.Word("quantity", Words.Of(limits[i].Quantity));
            json.Word("direction", limits[i].Direction == Direction.Up ? "up" : "down");
            json.Number("limit", limits[i].Value);
            json.Flag("passed", (_limitsPassed & (1 << i)) != 0);
            json.CloseObject();
        }

        json.CloseArray();
    }

    private void WriteNeighbours(Json json)
    {
        json.OpenArray("neighbours");
        for (int at = 0; at < _idsAndLosses.Length; at += 2)
        {
            json.OpenObject(null);
            json.Count("id", (long)(int)_idsAndLosses[at]);
            json.Hundredths("loss", _idsAndLosses[at + 1]);
            json.CloseObject();
        }

        json.CloseArray();
    }

    private void WriteRejected(Json json)
    {
        json.OpenObject("rejected");
        json.Count("malformed", _malformed);
        json.Count("foreign", _foreign);
        json.Count("forged", _forged);
        json.Count("replayed", _replayed);
        json.CloseObject();
    }

    private void WriteConflicts(Json json, string name, Conflict conflict)
    {
        json.OpenArray(name);
        for (int id = 1; id < _conflictsById.Length; id++)
        {
            if (_conflictsById[id] == (int)conflict)
            {
                json.Count(null, id);
            }
        }

        json.CloseArray();
    }
}
