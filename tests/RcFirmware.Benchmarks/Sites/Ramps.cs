using RcFirmware.Analysis.Replaying;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Benchmarks.Sites;

/// <summary>Gives the alarms that a detector raises on these readings, which are by node and slot.</summary>
internal delegate IEnumerable<(int Slot, Direction Way)> AlarmsOn(Func<int, int, double> reading);

/// <summary>
/// Ramps spread evenly over a recording, up and down in turn. One is found by an alarm in its direction, within
/// the time that <c>calibrate</c> allows.
/// </summary>
internal sealed class Ramps
{
    private readonly Recording _recording;
    private readonly ChangeShape _shape;
    private readonly int[] _starts;

    // By slot, the latest ramp to have begun, or −1.
    private readonly int[] _latest;

    public Ramps(Recording recording, int riseSlots, int count)
    {
        const int LeadSlots = 64;
        (_recording, _shape) = (recording, ChangeShape.Over(riseSlots));
        int[] places = [.. recording.Stretches.SelectMany(stretch => Enumerable.Range(
            stretch.FirstSlot + LeadSlots, Math.Max(0, stretch.SlotCount - LeadSlots - _shape.HorizonSlots)))];
        _starts = [.. Enumerable.Range(0, count).Select(ramp => places[(long)ramp * places.Length / count])];
        _latest = [.. Enumerable.Range(0, recording.SlotCount)
            .Select(slot => Array.BinarySearch(_starts, slot) is var index && index >= 0 ? index : ~index - 1)];
    }

    public int Count => _starts.Length;

    public static AlarmsOn Nodes(Recording recording, SettingsFile settings) => reading =>
        new Player(recording, Site.Network(recording, settings)) { Reading = reading }.PlayAll(seed: 1)
            .Select(alarm => (alarm.Slot, alarm.Direction));

    /// <param name="atOne">Whether each rise, and the fall after it, reach one sensor. The sensors take turns.</param>
    public int Found(AlarmsOn detector, double size, bool atOne = false) =>
        detector((node, slot) => _recording.Reading(node, slot) + (size * Added(node, slot, atOne)))
            .Select(alarm => (Ramp: _latest[alarm.Slot], alarm.Slot, alarm.Way))
            .Where(alarm => alarm.Ramp >= 0 && alarm.Slot < _starts[alarm.Ramp] + _shape.HorizonSlots)
            .Where(alarm => alarm.Way == (alarm.Ramp % 2 == 0 ? Direction.Up : Direction.Down))
            .DistinctBy(alarm => alarm.Ramp)
            .Count();

    /// <summary>The smallest size that is found nine times in ten, to within 2%.</summary>
    public double Smallest(AlarmsOn detector, bool atOne = false)
    {
        (double missed, double found) = atOne ? (0.1, 15.0) : (0.03, 4.5);
        while (found > 1.02 * missed)
        {
            double size = Math.Sqrt(missed * found);
            (missed, found) = Found(detector, size, atOne) >= 0.9 * Count ? (missed, size) : (size, found);
        }

        return found;
    }

    private double Added(int node, int slot, bool atOne)
    {
        int ramp = _latest[slot];
        if (ramp < 0 || (atOne && node != ramp / 2 % _recording.Nodes.Count))
        {
            return 0;
        }

        double share = _shape.ShareAt(slot - _starts[ramp]);
        return ramp % 2 == 0 ? share : 1 - share;
    }
}
