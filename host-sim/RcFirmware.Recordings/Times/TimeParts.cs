using System.Globalization;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Times;

/// <summary>Some columns that hold a time or a part of one, and how to write a row's as one text.</summary>
internal sealed record TimeParts(int[] Columns, Func<Row, string> TextOf)
{
    private const int DayOfYearDigits = 3;

    public static TimeParts Whole(int column) => new([column], row => row[column]);

    /// <summary>A date, then its time of day or zone.</summary>
    public TimeParts Then(TimeParts next) =>
        new([.. Columns, .. next.Columns], row => $"{TextOf(row)} {next.TextOf(row)}".TrimEnd());

    /// <summary>The date of a column that a spreadsheet has padded with midnight, or that repeats the start.</summary>
    public static TimeParts DateOf(Table table, int column) => table.Kinds[column] == CellKind.DateAndClock
        ? new([column], row => row[column].Split(' ', 'T')[0])
        : Whole(column);

    /// <summary>Columns of a year, a month and a day, or of a year and its day. Null if there are none.</summary>
    public static TimeParts? SplitDate(Table table, int[] among)
    {
        if (table.HeaderCells is null)
        {
            return UnnamedDate(table, among);
        }

        int? year = Named(table, among, "year", "yr", "yy", "yyyy", "jahr", "année", "año", "anno", "y");
        int? month = Named(table, among, "month", "mon", "mo", "mm", "monat", "mois", "mes", "mese", "m");
        int? day = Named(table, among, "day", "dd", "dy", "dayofmonth", "tag", "jour", "día", "dia", "giorno", "d");
        int? dayOfYear = Named(table, among, "doy", "dayofyear", "julianday", "jday", "yday") ?? day;
        return (year, month, day, dayOfYear) switch
        {
            (int y, int m, int d, _) => Ymd(y, m, d),
            (int y, null, _, int d) => new([y, d], row => OrdinalDate(row[y], row[d])),
            _ => null,
        };
    }

    /// <summary>
    /// Columns of an hour and, if they follow, its minute, second and millisecond. Null if there are none.
    /// </summary>
    /// <param name="date">The columns of the date, if there is one. Without it an hour alone is no time.</param>
    public static TimeParts? SplitClock(Table table, int[] among, TimeParts? date)
    {
        int?[] parts = table.HeaderCells is null && date is { Columns: [_, _, int day] }
            ?
            [
                .. Enumerable.Range(day + 1, 3)
                    .TakeWhile(column => Within(table, column, 0, column == day + 1 ? 24 : 59))
                    .Cast<int?>(),
            ]
            :
            [
                Named(table, among, "hour", "hours", "hr", "hh", "stunde", "heure", "hora", "ora", "h"),
                Named(table, among, "minute", "minutes", "minuto", "min", "mn", "mi", "mm", "m"),
                Named(table, among, "second", "seconds", "sec", "ss", "sekunde", "seconde", "segundo", "s"),
                Named(table, among, "millisecond", "milliseconds", "msec", "ms"),
            ];
        int[] columns = [.. parts.TakeWhile(part => part is not null).Cast<int>()];
        if (columns.Length < (date is null ? 2 : 1) || !Within(table, columns[0], 0, 24))
        {
            return null;
        }

        return new(columns, row => columns switch
        {
            [int hour] => $"{row[hour]}:00",
            [int hour, int minute, int second, int milli] =>
                $"{row[hour]}:{row[minute]}:{row[second]}.{row[milli].PadLeft(3, '0')}",
            _ => string.Join(':', columns.Select(column => row[column])),
        });
    }

    /// <summary>
    /// A time of day such as 08.00.00, 80000 with its zero lost, or a spreadsheet's fraction of a day.
    /// Only a date before it makes it one.
    /// </summary>
    public static TimeParts LooseClock(Table table, int column)
    {
        double?[] numbers = [.. table.SampleOf(column).Select(NumberFormat.Plain)];
        if (numbers.All(number => number is >= 0 and < 1) && numbers.Any(number => number > 0))
        {
            return new([column], row => NumberFormat.Plain(row[column]) is >= 0 and < 1 and double share
                ? $"{new DateTime().AddSeconds(Math.Round(share * TimeSpan.SecondsPerDay)):HH:mm:ss}"
                : row[column]);
        }

        int digits = table.SampleOf(column).Any(cell => cell.Length > "2359".Length) ? "235959".Length : "2359".Length;
        return new(
            [column], row => row[column].All(char.IsAsciiDigit) ? row[column].PadLeft(digits, '0') : row[column]);
    }

    /// <summary>A date such as 140325, or a spreadsheet's count of days. Only its heading makes it one.</summary>
    public static TimeParts LooseDate(Table table, int column)
    {
        bool spreadsheet = Within(table, column, 40_000, 50_000)
            && table.SampleOf(column).Any(cell => cell is [_, not ('0' or '1'), _, _, _]);
        return new([column], row => row[column] switch
        {
            { Length: 5 } days when spreadsheet && int.TryParse(days, out int count) =>
                $"{DateTime.FromOADate(count):yyyy-MM-dd}",
            { Length: >= 5 and <= 8 } digits =>
                digits.PadLeft(digits.Length + (digits.Length % 2), '0').Insert(4, "-").Insert(2, "-"),
            string other => other,
        });
    }

    /// <summary>A stopwatch's 75:30, which would otherwise be hours and minutes.</summary>
    public static TimeParts MinutesAndSeconds(int column) => new([column], row =>
        row[column].Split(':') is [string minutes, string seconds] && int.TryParse(minutes, out int count)
            ? $"{count / 60}:{count % 60}:{seconds}"
            : row[column]);

    public static TimeParts Ymd(int year, int month, int day) =>
        new([year, month, day], row => $"{FullYear(row[year])}-{row[month]}-{row[day]}");

    private static TimeParts? UnnamedDate(Table table, int[] among) => among
        .Where(year =>
            Within(table, year, 1990, 2100) && Within(table, year + 1, 1, 12) && Within(table, year + 2, 1, 31))
            .Select(year => Ymd(year, year + 1, year + 2))
            .FirstOrDefault();

    private static int? Named(Table table, int[] among, params string[] names) => among
        .Where(column => table.Kinds[column] != CellKind.Missing && names.Contains(Names.Key(table.Columns[column])))
        .Cast<int?>()
        .FirstOrDefault();

    private static bool Within(Table table, int column, int least, int most) =>
        table.SampleOf(column).Count(cell => int.TryParse(cell, out int number) && number >= least && number <= most)
        > 0.9 * table.Sample.Count;

    private static string FullYear(string year) => year.Length == 2 ? $"20{year}" : year;

    private static string OrdinalDate(string year, string day) =>
        int.TryParse(FullYear(year), out int number) && TimeSpelling.DayOrNull(number, 1, 1) is DateTime first
        && day.Length <= DayOfYearDigits && int.TryParse(day, out int ordinal)
        && first.AddDays(ordinal - 1).Year == number
            ? first.AddDays(ordinal - 1).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : $"{year} day {day}";
}
