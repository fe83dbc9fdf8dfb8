using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Benchmarks.Sites;

/// <summary>
/// The rival, on a central computer that sees every reading. It alarms when the sensors' mean change over the ramp's
/// length beats the largest in the survey. It is told that length, which our nodes are not.
/// </summary>
internal sealed class SlopeRule
{
    private const int HoldSlots = 10;

    private readonly int _windowSlots;
    private readonly int[][] _groups;
    private readonly double[] _largest;

    /// <param name="onEach">Whether to watch each sensor's own change as well.</param>
    public SlopeRule(Recording survey, int windowSlots, bool onEach)
    {
        int[] nodes = [.. Enumerable.Range(0, survey.Nodes.Count)];
        _windowSlots = windowSlots;
        _groups = [nodes, .. nodes.Where(_ => onEach).Select(node => new[] { node })];
        _largest =
            [.. _groups.Select(group => Slots(survey).Max(slot => Math.Abs(Change(survey.Reading, group, slot))))];
    }

    /// <param name="factor">Multiplies every threshold.</param>
    public AlarmsOn On(Recording recording, double factor) => reading => Alarms(recording, reading, factor);

    private IEnumerable<(int, Direction)> Alarms(Recording recording, Func<int, int, double> reading, double factor)
    {
        Dictionary<Direction, int> lastAbove = [];
        foreach (int slot in Slots(recording))
        {
            for (int group = 0; group < _groups.Length; group++)
            {
                double change = Change(reading, _groups[group], slot);
                Direction way = change > 0 ? Direction.Up : Direction.Down;
                if (Math.Abs(change) > factor * _largest[group])
                {
                    if (!lastAbove.TryGetValue(way, out int last) || slot - last > HoldSlots)
                    {
                        yield return (slot, way);
                    }

                    lastAbove[way] = slot;
                }
            }
        }
    }

    private IEnumerable<int> Slots(Recording recording) => recording.Stretches
        .SelectMany(stretch => Enumerable.Range(stretch.FirstSlot, stretch.SlotCount).Skip(_windowSlots));

    private double Change(Func<int, int, double> reading, int[] nodes, int slot)
    {
        (double sum, int count) = (0, 0);
        foreach (int node in nodes)
        {
            double change = reading(node, slot) - reading(node, slot - _windowSlots);
            (sum, count) = double.IsNaN(change) ? (sum, count) : (sum + change, count + 1);
        }

        return sum / Math.Max(1, count);
    }
}
