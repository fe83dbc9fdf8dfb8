namespace RcFirmware.Desktop;

/// <summary>How a slot's reading relates to that of the slot before.</summary>
public enum Freshness : byte
{
    /// <summary>The sensor has measured again.</summary>
    New,

    /// <summary>An earlier report still stands. It is not a second reading.</summary>
    Held,

    /// <summary>Another sensor has taken over the name, so the old level means nothing.</summary>
    NewSensor,
}
