using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>A quiet recording of one quantity, without the readings that are set aside.</summary>
internal sealed class Survey
{
    // A sensor with more glitches than this will go on having them, and thresholds must allow for that.
    private const int RecurringGlitches = 10;

    private readonly double[][] _readings;

    private Survey(Recording recording, IReadOnlyList<Stretch> stretches, IReadOnlyList<SetAside> setAside)
    {
        (Recording, Stretches, SetAside) = (recording, stretches, setAside);
        SlotCount = stretches.Sum(stretch => stretch.SlotCount);
        _readings = [.. recording.Nodes.Select(Kept)];

        double[] Kept(string name, int node)
        {
            double[] readings = [.. Enumerable.Range(0, SlotCount).Select(slot => recording.Reading(node, slot))];
            foreach (SetAside flaw in setAside.Where(flaw => flaw.Node == name && flaw.FirstSlot < SlotCount))
            {
                readings.AsSpan(flaw.FirstSlot..Math.Min(flaw.LastSlot + 1, SlotCount)).Fill(double.NaN);
            }

            return readings;
        }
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

    /// <summary>The survey as nodes will meet it again: with the glitches of sensors that have many.</summary>
    public Survey WithRecurringGlitches()
    {
        HashSet<string> nodes = [.. SetAside.Where(flaw => flaw.Flaw == Flaw.Glitch).CountBy(flaw => flaw.Node)
            .Where(count => count.Value > RecurringGlitches).Select(count => count.Key)];
        SetAside[] rest = [.. SetAside.Where(flaw => flaw.Flaw != Flaw.Glitch || !nodes.Contains(flaw.Node))];
        return nodes.Count == 0 ? this : new Survey(Recording, Stretches, rest);
    }

    /// <summary>At most so many slots, from the start.</summary>
    public Survey Opening(int slots)
    {
        IEnumerable<Stretch> opening = Stretches.Where(stretch => stretch.FirstSlot < slots)
            .Select(stretch => stretch with { SlotCount = Math.Min(stretch.SlotCount, slots - stretch.FirstSlot) });
        return slots >= SlotCount ? this : new Survey(Recording, [.. opening], SetAside);
    }

    /// <summary>NaN where the node has none, or it is set aside.</summary>
    public double Reading(int node, int slot) => _readings[node][slot];

    public IEnumerable<double> Readings(int node, Stretch stretch) =>
        new ArraySegment<double>(_readings[node], stretch.FirstSlot, stretch.SlotCount).Where(double.IsFinite);
}
