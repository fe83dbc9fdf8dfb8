using System.Globalization;

namespace RcFirmware.Monitor;

/// <summary>Pieces of the sentences that the monitor writes for people.</summary>
internal static class Phrases
{
    private const int MostListed = 8;

    /// <summary>As in "hall, porch and attic". A long list is cut short.</summary>
    public static string List(IEnumerable<string> names) => names.ToArray() switch
    {
        [] => "",
        [string only] => only,
        { Length: > MostListed } all => $"{string.Join(", ", all[..MostListed])} and {all.Length - MostListed} more",
        var all => $"{string.Join(", ", all[..^1])} and {all[^1]}",
    };

    /// <summary>The names and the form of a verb that suits their number.</summary>
    public static string Subject(IReadOnlyCollection<string> names, string singular, string plural) =>
        $"{List(names)} {(names.Count == 1 ? singular : plural)}";

    /// <summary>As in "above -15 °C".</summary>
    public static string Beyond(string? direction, double limit, string? quantity) => string.Create(
        CultureInfo.InvariantCulture,
        $"{(direction == "down" ? "below" : "above")} {limit} {Quantities.Unit(quantity)}").TrimEnd();

    /// <summary>In this machine's zone, which is named, since the reader may be elsewhere.</summary>
    public static string Time(DateTimeOffset time)
    {
        DateTimeOffset local = time.ToLocalTime();
        string format = local.Offset == TimeSpan.Zero ? "d MMM HH:mm:ss 'UTC'" : "d MMM HH:mm:ss 'UTC'zzz";
        return local.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>A problem has no network while the monitor knows of none.</summary>
    public static string NetworkOrMonitor(string network) => network.Length > 0 ? network : "the monitor";
}
