using System.Text.RegularExpressions;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Times;

/// <summary>What a file says about its times: in their headings, or in the notes above them.</summary>
internal sealed partial class Statements(Table table, int[] columns)
{
    private const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    private readonly string[] _headings = [.. columns.SelectMany(table.HeadingsOf)];
    private readonly string[] _notes =
        [.. table.Above.Where(row => row.Line != table.HeaderLine).Select(row => string.Join(' ', row.Cells))];

    public DateOrder? Order => _headings.Concat(_notes).Select(OrderIn).FirstOrDefault(order => order is not null);

    /// <summary>The zone as the file names it, known or not. Null if it names none.</summary>
    public string? Zone =>
        _headings.Select(heading => ZoneIn(heading.Replace('_', ' '), heading)).FirstOrDefault(IsGiven)
            ?? ZoneInNotes();

    /// <summary>
    /// When a recording began whose rows have no date: a note such as <c>Start: 2025-03-14 08:00</c>.
    /// </summary>
    public string? Start => _notes.Select(note => StartNote().Match(note).Groups["time"].Value.Trim())
        .FirstOrDefault(time => Cell.KindOf(time) is CellKind.Date or CellKind.DateAndClock);

    /// <summary>The zone that a column's heading names.</summary>
    public static bool NamesAZone(Table table, int column) =>
        table.HeadingsOf(column).Any(heading => IsGiven(ZoneIn(heading.Replace('_', ' '), heading)));

    private static bool IsGiven(string? text) => text is { Length: > 0 };

    private static DateOrder? OrderIn(string text) => DatePattern().Match(text) switch
    {
        { Success: false } => null,
        var pattern when pattern.Groups["day"].Success => DateOrder.DayFirst,
        var pattern when pattern.Groups["month"].Success => DateOrder.MonthFirst,
        _ => DateOrder.YearFirst,
    };

    // A region says more than an offset beside it, since it knows its summer time.
    private static string? ZoneIn(string words, string text) =>
        Region().Matches(text).Select(region => region.Value).FirstOrDefault(region => Zones.Stated(region) is not null)
        ?? Offset().Matches(words).FirstOrDefault()?.Value
        ?? LongName().Matches(words).FirstOrDefault()?.Value
        ?? Abbreviation().Matches(words).Select(word => word.Value)
            .FirstOrDefault(word => word is "CST" or "IST" || Zones.Stated(word) is not null);

    private string? ZoneInNotes()
    {
        for (int index = 0; index < _notes.Length; index++)
        {
            // The note may be a small table of its own, with its values on the next line.
            string[] lines = ZoneNote().IsMatch(_notes[index]) ? [.. _notes.Skip(index).Take(2)] : [];
            if (lines.Select(line => ZoneIn(line, line)).FirstOrDefault(IsGiven) is string zone)
            {
                return zone;
            }
        }

        return null;
    }

    [GeneratedRegex(
        @"(?<![a-z])((?<day>(dd?|tt|jj|gg)[-/. ]mm?[-/. ][yja]{2,4}|dmy|day first)"
            + "|(?<month>mm?[-/. ]dd?[-/. ]y{2,4}|mdy|month first)"
            + "|[yj]{2,4}[-/. ]?mm?[-/. ]?(dd?|tt))(?![a-z])",
        Loose)]
    private static partial Regex DatePattern();

    [GeneratedRegex(@"[A-Z][a-z]+(/[A-Z][A-Za-z_-]+){1,2}|Etc/GMT[-+]\d+")]
    private static partial Regex Region();

    [GeneratedRegex(
        @"(UTC|GMT) ?[-−+] ?\d\d?(:?\d\d)?|(?<![\d:])[-+]\d\d:?\d\d(?![-\d])|(?<=(zone|offset)\W+)[-+]\d\d?\b",
        Loose)]
    private static partial Regex Offset();

    [GeneratedRegex(
        @"([A-Z][a-z]+ )+(Standard|Daylight|Summer) Time|(Pacific|Mountain|Central( European)?|Eastern) Time")]
    private static partial Regex LongName();

    [GeneratedRegex(@"(?<![A-Z])[A-Z]{3,4}(?![A-Za-z])|\b(utc|gmt)\b")]
    private static partial Regex Abbreviation();

    // A zone beside a date may be only that of the export.
    [GeneratedRegex(
        @"zone|\btz\b|utc.offset|\btimes?(tamps?)? (are|is|in)\b|^\D*\b(utc|gmt)\b(?!.*(19|20)\d\d)",
        Loose)]
    private static partial Regex ZoneNote();

    [GeneratedRegex(
        @"^\W*((log(ging)? )?(start|begin)[a-z]*([ _](time|date|at|on))?|date|datum)\W+(?<time>\w.*)$",
        Loose)]
    private static partial Regex StartNote();
}
