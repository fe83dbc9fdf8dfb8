using RcFirmware.Core.Settings;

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

    /// <summary>As a settings file or a flag takes it, in the largest unit that divides it: <c>30min</c>.</summary>
    public static string Write(TimeSpan time)
    {
        (long Ms, string Name)[] units = [(86_400_000, "d"), (3_600_000, "h"), (60_000, "min"), (1000, "s"), (1, "ms")];
        long ms = (long)Math.Round(time.TotalMilliseconds);
        (long unitMs, string name) = units.First(unit => ms % unit.Ms == 0);
        return $"{ms / unitMs}{name}";
    }

    /// <summary>Null unless the text is a length of time, of up to a century.</summary>
    public static TimeSpan? Parse(string text) =>
        Literal.DurationMs(text.Trim()) is >= 0 and <= 100 * 366 * 864e5 and var ms
            ? TimeSpan.FromMilliseconds(ms)
            : null;

    /// <summary>ISO 8601 in UTC, with a fraction of a second only if there is one.</summary>
    public static string Iso(DateTime utc) => $"{utc:yyyy-MM-dd'T'HH:mm:ss.FFF}Z";
}
