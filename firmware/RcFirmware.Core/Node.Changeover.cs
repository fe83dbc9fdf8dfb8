using System;
using RcFirmware.Core.Limits;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Tasks;

namespace RcFirmware.Core;

// How a node gets new settings without a time in which it would miss a change.
public sealed partial class Node
{
    /// <summary>
    /// Takes new settings while running, and keeps its baselines, its sums, its links and any alarm. Its
    /// neighbours need not have them yet. This allocates.
    /// </summary>
    /// <returns>
    /// False, with nothing changed, if they need a new node, to which <see cref="Save"/> carries what can be kept.
    /// That is so for another identity, slot, rule, gossip rate, list of quantities or direction, for a first
    /// threshold or none, and for any task but Page's test.
    /// </returns>
    public bool TryApply(NodeSettings settings)
    {
        if (_task is not PageTest earlier || !HasSameStructure(settings))
        {
            return false;
        }

        // All is built before anything changes, since a board may run out of memory here.
        DetectionSettings detection = settings.Detection;
        var sensors = new Sensors(settings.Sensors);
        var task = new PageTest(detection, sensors.Each, Gossip.Sums);
        LinkTerms plainTerms = PlainTerms(settings, task);
        LinkTerms terms = OwnTerms(settings, task) ?? plainTerms;
        var limits = NodeLimits.For(settings);
        sensors.Continue(_sensors, detection.SlotMs);
        task.Continue(earlier);
        if (_rounds.Alarm.Limits is { } earlierLimits)
        {
            limits?.Continue(earlierLimits);
        }

        CurrentSettings = settings;
        _sensors = sensors;
        _task = task;
        _rounds.Apply(task, limits, detection.AlarmHoldSlots);
        if (terms.Fingerprint != Links.OwnTerms.Fingerprint)
        {
            Gossip.ChangeTerms(Links.OwnTerms, terms);
            Links.OwnTerms = terms;
            Links.PlainTerms = plainTerms;
            _conflicts.ForgetOtherSettings();
        }

        return true;
    }

    /// <summary>What a node needs to go on after a restart of seconds: its baselines, network and alarm.</summary>
    public byte[] Save()
    {
        var saved = new SavedNode
        {
            Weight = _roll.Weight,
            Alarm = _rounds.SaveAlarm(),
            AlarmQuantity = LatestDecision.Quantity,
        };
        saved.Live.CopyFrom(_roll.Live);
        foreach (Conditioner sensor in _sensors.Each)
        {
            saved.Levels[(int)sensor.Settings.Quantity] = sensor.Save(Settings.Detection.SlotMs);
        }

        return saved.ToBytes();
    }

    /// <summary>
    /// Goes on from what <see cref="Save"/> gave, under any settings. A change since then counts as if it had come
    /// in one slot. Call it before the first slot. Bytes that are not whole are ignored.
    /// </summary>
    public void Resume(byte[] bytes)
    {
        if (SavedNode.Parse(bytes) is not { } saved)
        {
            return;
        }

        foreach (Conditioner sensor in _sensors.Each)
        {
            if (saved.Levels[(int)sensor.Settings.Quantity] is { } level)
            {
                sensor.Resume(level, Settings.Detection.SlotMs);
            }
        }

        // While a node looks for its network, its baseline would follow a change that no sum has counted.
        if (_task is PageTest && saved.Live.Has(Settings.Id))
        {
            _roll.Resume(saved.Live, saved.Weight);
            Gossip.Sums.Reweigh(saved.Weight);
            Gossip.Resume();
            ResumeAlarm(saved);
        }
    }

    private static LinkTerms PlainTerms(NodeSettings settings, Inference task) =>
        new(settings.Detection.Fingerprint, task.SharedThresholds(adjusted: false), arePerNode: false);

    // Null where no key adjusts a threshold. Equal terms must mean equal thresholds, or a sum that went round a
    // ring of links would come back larger. Totals are never converted, so they need only equal evidence.
    private static LinkTerms? OwnTerms(NodeSettings settings, Inference task)
    {
        double[] plain = task.SharedThresholds(adjusted: false);
        double[] adjusted = task.SharedThresholds(adjusted: true);
        bool arePerNode = settings.Sensor.IsThresholdPerNode;
        string differences = arePerNode ? "per node" : "";
        for (int sum = 0; sum < plain.Length; sum++)
        {
            long bits = BitConverter.DoubleToInt64Bits(adjusted[sum]);
            differences += adjusted[sum] == plain[sum] ? "" : " " + sum.ToString() + ":" + bits.ToString();
        }

        if (differences.Length == 0 || plain.Length == 0)
        {
            return null;
        }

        int mark = settings.Detection.Rule == SharingRule.Totals ? 0 : Fnv.Hash(Utf8.Encode(differences));
        return new LinkTerms(settings.Detection.Fingerprint ^ mark, adjusted, arePerNode);
    }

    private void ResumeAlarm(SavedNode saved)
    {
        for (int i = 0; i < Settings.Sensors.Length && saved.Alarm.Length > 0; i++)
        {
            if (Settings.Sensors[i].Quantity == saved.AlarmQuantity)
            {
                _rounds.ResumeAlarm(saved.Alarm, i, _now);
            }
        }
    }

    private bool HasSameStructure(NodeSettings revised)
    {
        NodeSettings running = CurrentSettings;
        return revised.Id == running.Id
            && revised.Name == running.Name
            && revised.Network == running.Network
            && revised.Sensor.Quantity == running.Sensor.Quantity
            && revised.Detection.ExchangeRate == running.Detection.ExchangeRate
            && revised.Detection.StructureFingerprint == running.Detection.StructureFingerprint;
    }
}
