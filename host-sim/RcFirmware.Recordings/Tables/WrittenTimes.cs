using System.Globalization;
using System.Text.RegularExpressions;

namespace RcFirmware.Recordings.Tables;

/// <summary>Reads times written out as text, in the order of the file's rows.</summary>
internal sealed partial class WrittenTimes(bool dayFirst, TimeZoneInfo zone)
{
    private const DateTimeStyles Styles = DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault | DateTimeStyles.AllowWhiteSpaces;

    // Only abbreviations that mean one thing the world over.
    private static readonly Dictionary<string, string> Zones = new(StringComparer.OrdinalIgnoreCase)
    {
        ["UTC"] = "Z",
        ["WET"] = "Z",
        ["WEST"] = "+01:00",
        ["CET"] = "+01:00",
        ["CEST"] = "+02:00",
        ["EET"] = "+02:00",
        ["EEST"] = "+03:00",
        ["JST"] = "+09:00",
        ["EDT"] = "-04:00",
        ["MDT"] = "-06:00",
        ["PDT"] = "-07:00",
    };

    private readonly DateTimeFormatInfo _format = new() { ShortDatePattern = dayFirst ? "dd/MM/yyyy" : "MM/dd/yyyy" };
    private long _previousTicks;

    /// <summary>Null unless the text is a date, with or without a time of day.</summary>
    public long? TicksOf(string text) =>
        Parse(text) is { Year: >= 1900 } time && Cell.KindOf(text) is CellKind.DateAndClock or CellKind.Date ? ToUtcTicks(time) : null;

    /// <summary>For times of day with no date. A step back of over half a day is midnight passing.</summary>
    public long? TicksOfClock(string text)
    {
        if (Cell.KindOf(text) != CellKind.Clock || Parse(text) is not DateTime time)
        {
            return null;
        }

        long ticks = DateTime.UnixEpoch.Ticks + time.TimeOfDay.Ticks;
        long days = Math.Max(0, (_previousTicks - ticks + (TimeSpan.TicksPerDay / 2)) / TimeSpan.TicksPerDay);
        return _previousTicks = ticks + (days * TimeSpan.TicksPerDay);
    }

    public long? ToUtcTicks(DateTime time)
    {
        if (time.Kind == DateTimeKind.Utc || ReferenceEquals(zone, TimeZoneInfo.Utc))
        {
            return time.Ticks;
        }

        // When the clocks go back an hour comes twice. The row above tells which of the two this is.
        return _previousTicks = zone.IsAmbiguousTime(time)
            ? zone.GetAmbiguousTimeOffsets(time).Select(offset => time.Ticks - offset.Ticks).MinBy(ticks => Math.Abs(ticks - _previousTicks))
            : time.Ticks - zone.GetUtcOffset(time).Ticks;
    }

    private DateTime? Parse(string text)
    {
        if (text.Length > 0 && char.IsAsciiLetter(text[^1]))
        {
            text = ZoneName().Replace(text, name => name.Groups[1].Success ? name.Groups[1].Value : Zones.GetValueOrDefault(name.Value.Trim(), name.Value));
        }

        return DateTime.TryParse(text.Replace('_', ' '), _format, Styles, out DateTime time) ? time : null;
    }

    [GeneratedRegex(@"( [-+]\d{4}) [A-Za-z]{3,5}$| ?[A-Za-z]{3,4}$")]
    private static partial Regex ZoneName();
}
