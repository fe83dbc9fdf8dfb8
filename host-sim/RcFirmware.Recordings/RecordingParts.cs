using RcFirmware.Desktop;

namespace RcFirmware.Recordings;

/// <summary>Copies parts of a recording.</summary>
public static class RecordingParts
{
    /// <summary>The chosen slots of the chosen nodes. Slots that are left out become gaps.</summary>
    /// <param name="nodes">By their places in the recording.</param>
    public static Recording Part(this Recording recording, Func<int, bool> keepsSlot, IReadOnlyList<int> nodes)
    {
        SlotTable table = Copy(recording, Enumerable.Range(0, recording.SlotCount).Where(keepsSlot), nodes);
        string[] names = [.. nodes.Select(node => recording.Nodes[node])];
        return new Recording(names, recording.Quantities, recording.Slot, table, []);
    }

    /// <summary>The whole recording, and then some of its slots again.</summary>
    /// <param name="gain">In each stretch of those, every movement is so many times as large.</param>
    public static Recording FollowedBy(this Recording recording, IEnumerable<int> slots, double gain)
    {
        IEnumerable<int> all = Enumerable.Range(0, recording.SlotCount).Concat(slots);
        SlotTable table = Copy(recording, all, [.. Enumerable.Range(0, recording.Nodes.Count)]);
        foreach (Stretch stretch in table.Stretches.Skip(recording.Stretches.Count))
        {
            foreach (ChunkedList<double> readings in table.Readings)
            {
                double first = double.NaN;
                for (int slot = stretch.FirstSlot; slot < stretch.EndSlot; slot++)
                {
                    first = double.IsNaN(first) ? readings[slot] : first;
                    readings[slot] = first + (gain * (readings[slot] - first));
                }
            }
        }

        return new Recording(recording.Nodes, recording.Quantities, recording.Slot, table, recording.Warnings);
    }

    private static SlotTable Copy(Recording recording, IEnumerable<int> slots, IReadOnlyList<int> nodes)
    {
        (Recording Quantity, int Node)[] columns =
        [
            .. from quantity in Enumerable.Range(0, Math.Max(1, recording.Quantities.Count))
               from node in nodes
               select (recording.Of(quantity), node),
        ];
        var table = new SlotTable(columns.Length);
        int? previous = null;
        HashSet<int> afterGaps = [.. recording.Stretches.Select(stretch => stretch.FirstSlot)];
        foreach (int slot in slots)
        {
            int copy = table.Add(recording.TimeOf(slot).Ticks, previous != slot - 1 || afterGaps.Contains(slot));
            for (int column = 0; column < columns.Length; column++)
            {
                (Recording source, int node) = columns[column];
                table.Readings[column][copy] = source.Reading(node, slot);
                table.Freshness[column][copy] = FreshnessOf(source, node, slot);
            }

            previous = slot;
        }

        return table;
    }

    private static Freshness FreshnessOf(Recording recording, int node, int slot) => recording switch
    {
        _ when recording.IsHeld(node, slot) => Freshness.Held,
        _ when recording.IsNewSensor(node, slot) => Freshness.NewSensor,
        _ => default,
    };
}
