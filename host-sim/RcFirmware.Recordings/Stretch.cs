namespace RcFirmware.Recordings;

/// <summary>Consecutive slots of a recording with no gap among them.</summary>
public readonly record struct Stretch(int FirstSlot, int SlotCount)
{
    /// <summary>The slot after the last.</summary>
    public int EndSlot => FirstSlot + SlotCount;
}
