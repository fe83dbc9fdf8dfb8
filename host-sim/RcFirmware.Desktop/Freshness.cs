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

public static class FreshnessExtensions
{
    /// <summary>What two reports within one slot come to.</summary>
    public static Freshness Then(this Freshness earlier, Freshness later) =>
        later == Freshness.Held || earlier == Freshness.NewSensor ? earlier : later;
}
