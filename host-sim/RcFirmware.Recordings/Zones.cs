using System.Globalization;
using System.Text.RegularExpressions;

namespace RcFirmware.Recordings;

/// <summary>Time zones as people name them: <c>Europe/Rome</c>, <c>CEST</c>, <c>+02:00</c> or <c>GMT-7</c>.</summary>
public static partial class Zones
{
    private const int FarthestHours = 14;

    // CST and IST are left out: each names several zones in common use.
    private static readonly Dictionary<string, double> HoursByAbbreviation = new (string Names, double Hours)[]
    {
        ("HST", -10), ("AKST", -9), ("PST AKDT", -8), ("MST PDT", -7), ("MDT", -6), ("EST CDT", -5), ("EDT", -4),
        ("Z UTC GMT WET", 0), ("CET MEZ WEST BST", 1), ("CEST MESZ EET SAST", 2), ("EEST MSK", 3),
        ("AWST HKT SGT", 8), ("JST KST", 9), ("ACST", 9.5), ("AEST", 10), ("ACDT", 10.5), ("AEDT", 11),
        ("NZST", 12), ("NZDT", 13),
    }
    .SelectMany(zone => zone.Names.Split(' ').Select(name => (name, zone.Hours)))
    .ToDictionary(StringComparer.OrdinalIgnoreCase);

    private static readonly Dictionary<string, string> LongNames = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Pacific Time"] = "America/Los_Angeles",
        ["Pacific Standard Time"] = "PST",
        ["Pacific Daylight Time"] = "PDT",
        ["Mountain Time"] = "America/Denver",
        ["Mountain Standard Time"] = "MST",
        ["Mountain Daylight Time"] = "MDT",
        ["Central Time"] = "America/Chicago",
        ["Central Standard Time"] = "-06:00",
        ["Central Daylight Time"] = "CDT",
        ["Eastern Time"] = "America/New_York",
        ["Eastern Standard Time"] = "EST",
        ["Eastern Daylight Time"] = "EDT",
        ["Central European Time"] = "CET",
        ["Central European Standard Time"] = "CET",
        ["Central European Summer Time"] = "CEST",
        ["British Summer Time"] = "BST",
    };

    /// <summary>
    /// As a user gives it. <c>CET</c> is then the region, with its summer time. Null if it is unknown.
    /// </summary>
    public static TimeZoneInfo? Find(string name) =>
        Offset().IsMatch(name) ? Stated(name) : Region(name) ?? Stated(name);

    /// <summary>As a file writes it. <c>CET</c> is then one offset. Null if it is unknown or ambiguous.</summary>
    internal static TimeZoneInfo? Stated(string name)
    {
        name = LongNames.GetValueOrDefault(name, name);
        if (HoursByAbbreviation.TryGetValue(name, out double hours))
        {
            return Fixed(TimeSpan.FromHours(hours));
        }

        if (Offset().Match(name) is not { Success: true } offset)
        {
            return name.Contains('/') ? Region(name) : null;
        }

        var size = new TimeSpan(Number(offset.Groups["hours"]), Number(offset.Groups["minutes"]), 0);
        return Fixed(offset.Groups["sign"].Value == "+" ? size : -size);
    }

    private static TimeZoneInfo? Fixed(TimeSpan offset)
    {
        string name = $"UTC{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm}";
        return Math.Abs(offset.TotalHours) <= FarthestHours
            ? TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name)
            : null;
    }

    private static TimeZoneInfo? Region(string name) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(name, out TimeZoneInfo? zone) ? zone : null;

    private static int Number(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        @"^(UTC|GMT)? ?(?<sign>[-−+]) ?(?<hours>[0-9]{1,2})(:?(?<minutes>[0-5][0-9]))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Offset();
}
