namespace RcFirmware.Simulation.Networks;

/// <summary>What carries a simulated network's frames.</summary>
public enum Radio
{
    /// <summary>Each frame travels by itself, and a board takes all that reach it.</summary>
    Ideal,

    /// <summary>Frames wait at an access point and arrive in bursts, of which a board keeps only the first few.</summary>
    Wifi,
}
