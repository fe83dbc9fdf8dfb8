using RcFirmware.Desktop;

namespace RcFirmware.Recordings;

/// <summary>Readings as nodes would have taken them: at most one of each quantity for a node and a slot.</summary>
public sealed class Recording
{
    private readonly SlotTable _slots;
    private readonly int _firstColumn;

    /// <param name="firstColumn">The table has all the nodes of one quantity, then all those of the next.</param>
    internal Recording(
        IReadOnlyList<string> nodes,
        IReadOnlyList<string> quantities,
        TimeSpan slot,
        SlotTable slots,
        IReadOnlyList<string> warnings,
        int firstColumn = 0)
    {
        (Nodes, Quantities, Slot, Warnings) = (nodes, quantities, slot, warnings);
        (_slots, _firstColumn) = (slots, firstColumn);
    }

    public IReadOnlyList<string> Nodes { get; }

    /// <summary>The names that were asked for. Empty if none was, when there is one quantity with no name.</summary>
    public IReadOnlyList<string> Quantities { get; }

    /// <summary>The usual time from one slot to the next.</summary>
    public TimeSpan Slot { get; }

    public int SlotCount => _slots.Ticks.Count;

    /// <summary>The time that the slots cover, gaps left out.</summary>
    public TimeSpan Duration => Slot * SlotCount;

    public IReadOnlyList<Stretch> Stretches => _slots.Stretches;

    /// <summary>All that was skipped or assumed in reading it, for the user to see.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>In UTC. A file with no dates starts on 1 January 1970.</summary>
    public DateTime TimeOf(int slot) => new(_slots.Ticks[slot], DateTimeKind.Utc);

    /// <summary>Of the first quantity. NaN where the node has none.</summary>
    public double Reading(int node, int slot) => _slots.Readings[_firstColumn + node][slot];

    /// <summary>Whether any slot is held, or starts a new sensor.</summary>
    public bool HasHeldReadings => _slots.HasHeldReadings;

    /// <summary>Whether that reading is an earlier report that still stands, with no new one since.</summary>
    public bool IsHeld(int node, int slot) => _slots.Freshness[_firstColumn + node][slot] == Freshness.Held;

    /// <summary>Whether it is the first from another sensor, which has taken over the node's name.</summary>
    public bool IsNewSensor(int node, int slot) => _slots.Freshness[_firstColumn + node][slot] == Freshness.NewSensor;

    /// <summary>
    /// One quantity, by its place in <see cref="Quantities"/>, with the same nodes, slots and stretches.
    /// </summary>
    public Recording Of(int quantity) => quantity == 0 && Quantities.Count <= 1
        ? this
        : new Recording(Nodes, [Quantities[quantity]], Slot, _slots, Warnings, quantity * Nodes.Count);
}
