using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Times;

/// <summary>Finds where a table keeps its times.</summary>
internal sealed partial class TimeSearch(Table table)
{
    /// <summary>Null if the table has no times. Whatever looks like one is given, even if it cannot be read.</summary>
    /// <param name="named">The columns that the user named, if any.</param>
    public static TimeParts? Find(Table table, IReadOnlyList<string> named)
    {
        var search = new TimeSearch(table);
        TimeParts? parts = named switch
        {
            [] => search.Guess(),
            [RecordingOptions.None] => null,
            _ => search.Join([.. Names.Regroup(named, table.Columns).Select(table.Find)]),
        };
        return parts is null ? null : search.WithSuffixes(parts);
    }

    private TimeParts Join(int[] columns) => columns switch
    {
        [int only] => TimeParts.Whole(only),
        [int clock, int date] when table.Kinds[clock] == CellKind.Clock => Join([date, clock]),
        [int date, int clock] => TimeParts.DateOf(table, date).Then(TimeParts.LooseClock(table, clock)),
        [int year, int month, int day] => TimeParts.Ymd(year, month, day),
        [int year, int month, int day, .. { Length: <= 3 } clock] => TimeParts.Ymd(year, month, day)
            .Then(new TimeParts(clock, row => string.Join(':', clock.Select(column => row[column])))),
        _ =>
            throw new InputException(
                "--time-column takes one column; a date and a time; or a year, month, day, hour, minute and second."),
    };

    private TimeParts? Guess()
    {
        // InfluxDB puts the bounds of its query, which never change, before the time of the reading.
        int[] stamps =
        [
            .. table.ColumnsOf(CellKind.DateAndClock)
                .OrderBy(column => table.Columns[column] is "_start" or "_stop")
                .ThenBy(table.IsConstant)
                .ThenByDescending(HasZone),
        ];
        TimeParts? date = Date(stamps);
        TimeParts? clock = Clock(date);
        bool onlyADate = stamps.Length > 0 && clock is not null && date?.Columns[0] == stamps[0];
        int[] absolute = [.. table.ColumnsOf(CellKind.Number).Where(IsAbsolute)];
        if (stamps.Length > 0 && !onlyADate)
        {
            // Unix time states its zone too, but beside a written time it is used only if a heading points to it.
            IEnumerable<int> better =
                absolute.Where(column => Mentions(stamps[0], "local") || Mentions(column, "unix", "epoch", "utc"));
            return TimeParts.Whole(HasZone(stamps[0]) ? stamps[0] : better.FirstOrDefault(stamps[0]));
        }

        if (date is not null && clock is not null)
        {
            return date.Then(clock);
        }

        if (absolute.Length > 0)
        {
            return TimeParts.Whole(absolute[0]);
        }

        if (date is null && LooseDate() is { } looseDate && Clock(looseDate) is { } itsClock)
        {
            return looseDate.Then(itsClock);
        }

        // A date that cannot be read must not leave its time of day in 1970.
        TimeParts? unread = FirstOf(table.ColumnsOf(CellKind.Text).Where(LooksLikeATime));
        if (clock is not null)
        {
            bool stopwatch = clock.Columns is [int only] && table.HeadingsOf(only).Any(MinutesHeading().IsMatch);
            return unread?.Then(clock) ?? (stopwatch ? TimeParts.MinutesAndSeconds(clock.Columns[0]) : clock);
        }

        return date ?? unread
            ?? FirstOf(
                table.AllColumns.Where(column => IsNamedTime(column) && table.Kinds[column] != CellKind.Missing));
    }

    private TimeParts? Date(int[] stamps)
    {
        IEnumerable<int> padded = stamps.Take(1)
            .Where(column => table.IsConstant(column) || table.SampleOf(column).All(IsMidnight));
        IEnumerable<int> digits = table.ColumnsOf(CellKind.Number)
            .Where(column =>
                table.Sample[0][column].Length == "20250314".Length && MayBeTime(column)
                    && NumericTimes.SpellDates(table, column));
        return padded.Concat(table.ColumnsOf(CellKind.Date))
            .Concat(digits)
            .Select(column => TimeParts.DateOf(table, column))
            .FirstOrDefault()
            ?? TimeParts.SplitDate(table, [.. table.AllColumns]);
    }

    private TimeParts? LooseDate() => table.ColumnsOf(CellKind.Number)
        .Where(column => Names.Key(table.Columns[column]) is "date" or "datum")
        .Select(column => TimeParts.LooseDate(table, column))
        .FirstOrDefault();

    private TimeParts? Clock(TimeParts? date)
    {
        int[] free = [.. table.AllColumns.Except(date?.Columns ?? [])];
        TimeParts? clock = FirstOf(table.ColumnsOf(CellKind.Clock).OrderByDescending(HasZone))
            ?? TimeParts.SplitClock(table, free, date);
        if (clock is not null || date is null)
        {
            return clock;
        }

        bool MayBeClock(int column) => table.HeaderCells is null
            ? column == date.Columns[^1] + 1
                && table.SampleOf(column).All(cell => cell.Length is 6 or 8 && !ShortDecimal().IsMatch(cell))
            : Names.Key(table.Columns[column]) is "time" or "zeit" or "uhrzeit" or "heure" or "hora" or "hour" or "hhmm"
                or "hhmmss" or "hourminute";
        return free.Where(column => MayBeClock(column) && !UnixTime.LooksLikeOne(table.Sample[0][column]))
            .Select(column => TimeParts.LooseClock(table, column))
            .FirstOrDefault();
    }

    // AM and PM, or the zone, may have a column of their own.
    private TimeParts WithSuffixes(TimeParts parts)
    {
        bool Holds(int column, Func<string, bool> suffix) => table.SampleOf(column).Distinct().All(suffix);
        int next = parts.Columns[^1] + 1;
        if (Holds(next, cell => cell.ToUpperInvariant() is "AM" or "PM"))
        {
            parts = parts.Then(TimeParts.Whole(next));
        }

        TimeParts? zone = FirstOf(table.AllColumns.Where(column =>
            Names.Key(table.Columns[column]) is "timezone" or "tz" or "zone" or "tzcd" or "utcoffset" or "offset"
            && Holds(column, cell => Zones.Stated(cell) is not null)));
        bool wantsZone = TimeSpelling.Of(parts.TextOf(table.Sample[0])) is { Kind: CellKind.DateAndClock, Zone: "" };
        return zone is not null && wantsZone ? parts.Then(zone) : parts;
    }

    private static TimeParts? FirstOf(IEnumerable<int> columns) => columns.Select(TimeParts.Whole).FirstOrDefault();

    private static bool IsMidnight(string cell) => TimeSpelling.Of(cell)?.Clock is null or { Ticks: 0 };

    private bool HasZone(int column) =>
        TimeSpelling.Of(table.Sample[0][column])?.Zone.Length > 0 || Statements.NamesAZone(table, column);

    private bool Mentions(int column, params string[] words) =>
        words.Any(word => table.Columns[column].Contains(word, StringComparison.OrdinalIgnoreCase));

    private bool IsNamedTime(int column) => Headings.IsTime(table.Columns[column])
        || (column == 0 && table.HeadingsOf(column).Any(heading => TimeAndUnit().IsMatch(heading)));

    private bool MayBeTime(int column) =>
        column == 0 || table.HeaderCells is null || Headings.MentionsTime(table.Columns[column]);

    private bool IsAbsolute(int column)
    {
        string first = table.Sample[0][column];
        bool plausible = MayBeTime(column) || (!table.IsConstant(column) && IsOrdered(column));
        bool longDigits = first.Length > "20250314".Length && NumericTimes.SpellDates(table, column);
        return plausible && (UnixTime.LooksLikeOne(first) || longDigits);
    }

    private bool IsOrdered(int column)
    {
        string[] cells = [.. table.SampleOf(column)];
        return cells.Order(StringComparer.Ordinal).SequenceEqual(cells)
            || cells.OrderDescending(StringComparer.Ordinal).SequenceEqual(cells);
    }

    private bool LooksLikeATime(int column) =>
        table.SampleOf(column).Count(cell => !Cell.IsWord(cell)) > table.Sample.Count / 2
        && (IsNamedTime(column) || (!Headings.IsCounter(table.Columns[column]) && IsOrderedDigits(column)));

    // Addresses and serial numbers have digits too, but they come round again.
    private bool IsOrderedDigits(int column) =>
        table.SampleOf(column).All(TimeShape().IsMatch) && !Headings.Node.Contains(Names.Key(table.Columns[column]))
        && table.Sample.Zip(table.Sample.Skip(1)).Count(pair => pair.First[column] != pair.Second[column])
            < table.SampleOf(column).Distinct().Count();

    [GeneratedRegex(@"^\W*\d+[^\d.]{1,12}\d+\D{1,12}\d+|\d:\d\d|(19|20)\d\d\D")]
    private static partial Regex TimeShape();

    [GeneratedRegex(@"(?<![h:]|h\])\b(mm?|min):s", RegexOptions.IgnoreCase)]
    private static partial Regex MinutesHeading();

    [GeneratedRegex(@"^-?\d+[.,]\d+$")]
    private static partial Regex ShortDecimal();

    [GeneratedRegex(
        @"^(t\W+(m?s|sec|min|h)\W*|m?s|sec|minutes|hours"
            + "|(elapsed|time|minutes|seconds|hours) .*(since|elapsed|from).*)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TimeAndUnit();
}
