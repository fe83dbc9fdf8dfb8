namespace RcFirmware.Core.Sensing;

/// <summary>A moving baseline, in a form that holds under any settings and outlasts a restart.</summary>
internal sealed class SavedLevel
{
    public double Level;

    /// <summary>The last reading that the level has followed.</summary>
    public double Reading;

    /// <summary>How many readings the level is an average of.</summary>
    public int Readings;

    public int SlotMs;

    public bool IsReady;

    /// <summary>
    /// The level for a baseline of another memory. A level lags a steady movement by its memory, and a shorter
    /// memory would take the old lag for a change.
    /// </summary>
    public double LevelFor(int memorySlots, int slotMs)
    {
        double lagMs = (Readings - 1.0) * SlotMs;
        double newLagMs = (memorySlots - 1.0) * slotMs;
        return newLagMs >= lagMs ? Level : Reading - ((Reading - Level) * newLagMs / lagMs);
    }
}
