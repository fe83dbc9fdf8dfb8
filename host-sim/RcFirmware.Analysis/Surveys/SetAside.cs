namespace RcFirmware.Analysis.Surveys;

public enum Flaw
{
    /// <summary>One or two readings far from those on both sides.</summary>
    Glitch,

    /// <summary>A run of readings that are frozen, out of range, or nowhere near the sensor's level.</summary>
    Dead,
}

/// <summary>Readings of a survey that say nothing about the site, and are left out of the calibration.</summary>
/// <param name="Value">The first of them.</param>
public sealed record SetAside(string Node, Flaw Flaw, int FirstSlot, int LastSlot, double Value, double LastValue);
