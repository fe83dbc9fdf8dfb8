namespace RcFirmware.Desktop.Text;

/// <summary>Lengths of time and instants, as people read them.</summary>
public static class Durations
{
    /// <summary>In a unit that keeps the number small, as in <c>4.5 min</c>.</summary>
    public static string Describe(TimeSpan time) => time.TotalSeconds switch
    {
        < 90 => $"{time.TotalSeconds:0.###} s",
        < 90 * 60 => $"{time.TotalMinutes:0.#} min",
        < 72 * 3600 => $"{time.TotalHours:0.#} h",
        _ => $"{time.TotalDays:0.#} days",
    };

    /// <summary>ISO 8601 in UTC, with a fraction of a second only if there is one.</summary>
    public static string Iso(DateTime utc) => $"{utc:yyyy-MM-dd'T'HH:mm:ss.FFF}Z";
}
