using System.Globalization;

namespace RcFirmware.Recordings.Cells;

/// <summary>Reads times written out as text, in the order of the file's rows. All ticks are in UTC.</summary>
/// <param name="zone">For times that name none, or none that is known. Null is UTC, and refuses an unknown one.</param>
internal sealed class WrittenTimes(DateOrder order, TimeZoneInfo? zone)
{
    private const int HalfAYearDays = 183;

    private readonly Dictionary<string, TimeZoneInfo?> _zones = [];
    private KnownHour? _known;
    private long _previousTicks;
    private TimeSpan _previousClock;

    /// <summary>For dates that name no year. It moves on when they pass New Year.</summary>
    public int Year { get; set; } = DateTime.UtcNow.Year;

    /// <summary>Null unless the text is a date, with or without a time of day.</summary>
    public long? TicksOf(string text)
    {
        if (PlainIso(text) is DateTime plain)
        {
            return text[^1] == 'Z' ? plain.Ticks : ToUtcTicks(plain);
        }

        if (_known?.Read(text) is DateTime sameHour)
        {
            return InZone(sameHour, _known.Zone);
        }

        if (TimeSpelling.Of(text) is not { Kind: not CellKind.Clock, Clock: { TotalDays: <= 1 } clock } spelling)
        {
            return null;
        }

        if (spelling.LacksYear
            && _previousTicks - spelling.Day(order, Year)?.Ticks > HalfAYearDays * TimeSpan.TicksPerDay)
        {
            Year++;
        }

        if (spelling.Day(order, Year) is not DateTime day)
        {
            return null;
        }

        _known = spelling.Text == text ? new KnownHour(text, spelling.Places, day + clock, spelling.Zone) : null;
        return InZone(day + clock, spelling.Zone);
    }

    /// <summary>For times of day with no date. A step back of over half a day is midnight passing.</summary>
    /// <param name="firstDay">Null if the file does not say, when no zone applies either.</param>
    public long? TicksOfClock(string text, DateTime? firstDay)
    {
        if (TimeSpelling.Of(text) is not { Kind: CellKind.Clock, Clock: TimeSpan clock } spelling)
        {
            return null;
        }

        int days = Math.Max(0, (int)((_previousClock - clock).TotalDays + 0.5));
        _previousClock = clock + TimeSpan.FromDays(days);
        return firstDay is null && spelling.Zone.Length == 0
            ? (DateTime.UnixEpoch + _previousClock).Ticks
            : InZone((firstDay ?? new DateTime(DateTime.UnixEpoch.Ticks)) + _previousClock, spelling.Zone);
    }

    public long ToUtcTicks(DateTime local) => ToUtcTicks(local, zone);

    // Most files spell times as 2025-01-31T14:05:00.250Z, and large ones are read several times faster this way.
    private static DateTime? PlainIso(ReadOnlySpan<char> text)
    {
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', _, _, ':', _, _, .. var rest])
        {
            return null;
        }

        rest = rest is [.., 'Z'] ? rest[..^1] : rest;
        long fractionTicks = rest switch
        {
            [] => 0,
            ['.', .. { Length: <= 7 } digits] => Digits(digits) * (long)Math.Pow(10, 7 - digits.Length),
            _ => -1,
        };
        (int hour, int minute, int second) = (Digits(text[11..13]), Digits(text[14..16]), Digits(text[17..19]));
        return fractionTicks >= 0 && hour is >= 0 and < 24 && minute is >= 0 and < 60 && second is >= 0 and < 60
            ? TimeSpelling.DayOrNull(Digits(text[..4]), Digits(text[5..7]), Digits(text[8..10]))
                + new TimeSpan(hour, minute, second) + TimeSpan.FromTicks(fractionTicks)
            : null;
    }

    private static int Digits(ReadOnlySpan<char> text) =>
        int.TryParse(text, NumberStyles.None, provider: null, out int number) ? number : -1;

    private long? InZone(DateTime local, string zoneName)
    {
        if (zoneName.Length == 0)
        {
            return ToUtcTicks(local);
        }

        if (!_zones.TryGetValue(zoneName, out TimeZoneInfo? named))
        {
            _zones[zoneName] = named = Zones.Stated(zoneName) ?? zone;
        }

        return named is null ? null : ToUtcTicks(local, named);
    }

    private long ToUtcTicks(DateTime local, TimeZoneInfo? localZone)
    {
        if (localZone is null || !localZone.IsAmbiguousTime(local))
        {
            return _previousTicks = local.Ticks - (localZone?.GetUtcOffset(local).Ticks ?? 0);
        }

        // When the clocks go back an hour comes twice. The row above tells which of the two this is.
        return _previousTicks = localZone.GetAmbiguousTimeOffsets(local)
            .Select(offset => local.Ticks - offset.Ticks)
            .MinBy(ticks => Math.Abs(ticks - _previousTicks));
    }
}
