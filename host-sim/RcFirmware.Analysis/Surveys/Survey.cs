using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>A quiet recording of one quantity, without the readings that are set aside.</summary>
internal sealed class Survey
{
    // A sensor with more glitches than this will go on having them, and thresholds must allow for that.
    private const int HabitualGlitches = 10;

    private readonly HashSet<(int Node, int Slot)> _leftOut;

    private Survey(Recording recording, IReadOnlyList<Stretch> stretches, IReadOnlyList<SetAside> setAside)
    {
        (Recording, Stretches, SetAside) = (recording, stretches, setAside);
        SlotCount = stretches.Sum(stretch => stretch.SlotCount);
        var places = recording.Nodes.Index().ToDictionary(node => node.Item, node => node.Index);
        _leftOut = [.. setAside.SelectMany(flaw => Enumerable.Range(flaw.FirstSlot, flaw.LastSlot - flaw.FirstSlot + 1)
            .Select(slot => (places[flaw.Node], slot)))];
    }

    public Recording Recording { get; }

    public IReadOnlyList<Stretch> Stretches { get; }

    public IReadOnlyList<SetAside> SetAside { get; }

    public int NodeCount => Recording.Nodes.Count;

    public int SlotCount { get; }

    public static Survey Of(Recording recording, SettingsFile settings)
    {
        IEnumerable<SetAside> flaws = recording.Nodes.Index().AsParallel().AsOrdered()
            .SelectMany(node => Flaws.Find(recording, node.Index, Scales.SensorOf(settings, node.Item)));
        return new Survey(recording, recording.Stretches, [.. flaws]);
    }

    /// <summary>
    /// The survey as nodes will meet it again: with the glitches of sensors that make a habit of them.
    /// </summary>
    public Survey WithHabits()
    {
        HashSet<string> habitual = [.. SetAside.Where(flaw => flaw.Flaw == Flaw.Glitch).CountBy(flaw => flaw.Node)
            .Where(count => count.Value > HabitualGlitches).Select(count => count.Key)];
        return new Survey(
            Recording, Stretches,
            [
                .. SetAside.Where(flaw => flaw.Flaw != Flaw.Glitch || !habitual.Contains(flaw.Node)),
            ]);
    }

    /// <summary>At most so many slots, from the start.</summary>
    public Survey Opening(int slots)
    {
        IEnumerable<Stretch> opening = Stretches.Where(stretch => stretch.FirstSlot < slots)
            .Select(stretch => stretch with { SlotCount = Math.Min(stretch.SlotCount, slots - stretch.FirstSlot) });
        return new Survey(Recording, [.. opening], SetAside);
    }

    /// <summary>NaN where the node has none, or it is set aside.</summary>
    public double Reading(int node, int slot) =>
        _leftOut.Count > 0 && _leftOut.Contains((node, slot)) ? double.NaN : Recording.Reading(node, slot);

    public IEnumerable<double> Readings(int node, Stretch stretch) =>
        Enumerable.Range(stretch.FirstSlot, stretch.SlotCount)
            .Select(slot => Reading(node, slot))
            .Where(double.IsFinite);

    /// <summary>One standard score for each slot; NaN where the node would give no evidence.</summary>
    /// <param name="toward">The change that the scores are evidence of, or both for the plain ones.</param>
    public double[] Scores(int node, SensorSettings sensor, Direction toward = Direction.Both)
    {
        double[] scores = new double[SlotCount];
        foreach (Stretch stretch in Stretches)
        {
            var conditioner = new Conditioner(sensor);
            for (int slot = stretch.FirstSlot; slot < stretch.EndSlot; slot++)
            {
                scores[slot] = toward switch
                {
                    _ when !conditioner.Take(Reading(node, slot)) => double.NaN,
                    Direction.Up => conditioner.RiseScore,
                    Direction.Down => conditioner.FallScore,
                    _ => conditioner.Score,
                };
            }
        }

        return scores;
    }
}
