using RcFirmware.Core.Limits;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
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
        var terms = new LinkTerms(detection.Fingerprint, task.SharedThresholds());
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
            _conflicts.ForgetOtherSettings();
        }

        return true;
    }

    /// <summary>What a node needs to go on detecting after a restart of seconds: its baselines and its network.</summary>
    public byte[] Save()
    {
        var saved = new SavedNode { Weight = _roll.Weight };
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
