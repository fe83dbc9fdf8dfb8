namespace RcFirmware.Recordings;

/// <summary>Readings as nodes would have taken them: at most one per node and slot.</summary>
public sealed class Recording
{
    private readonly ChunkedList<long> _ticks;
    private readonly ChunkedList<double>[] _readings;

    internal Recording(IReadOnlyList<string> nodes, TimeSpan slot, SlotTable slots, IReadOnlyList<string> warnings)
    {
        Nodes = nodes;
        Slot = slot;
        Stretches = slots.Stretches;
        Warnings = warnings;
        _ticks = slots.Ticks;
        _readings = slots.Readings;
    }

    public IReadOnlyList<string> Nodes { get; }

    /// <summary>The usual time from one slot to the next.</summary>
    public TimeSpan Slot { get; }

    public int SlotCount => _ticks.Count;

    /// <summary>The time that the slots cover, gaps left out.</summary>
    public TimeSpan Duration => Slot * SlotCount;

    public IReadOnlyList<Stretch> Stretches { get; }

    /// <summary>All that was skipped or assumed in reading it, for the user to see.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>In UTC. A file with no dates starts on 1 January 1970.</summary>
    public DateTime TimeOf(int slot) => new(_ticks[slot], DateTimeKind.Utc);

    /// <summary>NaN where the node has none.</summary>
    public double Reading(int node, int slot) => _readings[node][slot];
}
