using System.Globalization;
using System.Text.RegularExpressions;

namespace RcFirmware.Recordings.Cells;

/// <summary>
/// The parts of a date, a time of day or both, however they were written. They may still make no real time.
/// </summary>
internal sealed partial class TimeSpelling
{
    private const string Weekday = @"((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\ +)?";
    private const string Name = @"(?<name>\p{L}{3,10})\.?";
    private const string DayNumber = @"(?<day>\d\d?)(st|nd|rd|th|\.)?";
    private const string YearNumber = @"(?<year>\d{4}|\d\d(?![:\d]))";

    private const string Date = $$"""
        ( (?<year>\d{4}) [-/._]\ ? ((?<month>\d\d?)|{{Name}}) [-/._]\ ? (?<day>\d\d?) \.?
        | (?<year>\d{4}) 年 (?<month>\d\d?) 月 (?<day>\d\d?) 日
        | (?<year>(19|20)\d\d) (?<month>[01]\d) (?<day>[0-3]\d)
        | (?<field>\d\d?) (?<mark>[-/._])\ ? (?<field>\d\d?) \k<mark>\ ? (?<field>\d{4}|\d\d)
        | (?<field>\d\d) (?<field>\d\d) (?<field>\d{4}|\d\d) (?=[T_-]\d{6})
        | {{DayNumber}} [-/\ ]? {{Name}} ([-/\ ,]* {{YearNumber}})?
        | {{Name}} [-/\ ]+ {{DayNumber}} ([-/\ ,]+ {{YearNumber}})? )
        """;

    private const string Junction = @"( [T_:-] | ,?\ + ((at|um|[-@]|\(\p{L}+\))\ +)? | , | (?<=^\d{8})\.? )";

    // Only a date before it shows that 08.00.00 or 080000 is a time of day.
    private const string ClockAfterDate = """
        ( (?<hour>\d\d?) (?<colon>[:._-]) (?<minute>\d\d?) (\k<colon> (?<second>\d\d?) ([.,:](?<fraction>\d+))?)?
        | (?<hour>\d\d) ((?<minute>\d\d) ((?<second>\d\d) ([.,_]?(?<fraction>\d+))?)?)?
        | (?<hour>\d\d?) h (?<minute>\d\d?) (m ((?<second>\d\d?) s)?)?
        | (?<hour>\d) (?=\s?[ap]) )
        """;

    private const string ClockAlone =
        @"(?<hour>\d{1,4}) : (?<minute>\d\d?) (: (?<second>\d\d?) ([.,:](?<fraction>\d+))?)?";

    // An offset says more than any name beside it. After a space, -12 is likelier a reading than an offset.
    private const string AfterClock = """
        (\s? (?<half>[ap]) (\.?\s?m\.?)?)?
        ( (\ ?(z|utc|gmt))? (?<zone>[-+]\d\d?(:?\d\d)? | \ \+\d\d?(:?\d\d)? | \ -\d\d:?\d\d)
          (\ (?-i:[A-Z]{3,5}) | \ ?[(\[].*[)\]])?
        | \ ? \(? (?<zone>z | (?-i:[A-Z]{3,5}) | utc | gmt | (?-i:[A-Z][a-z]+/[A-Z][\w/]+)) \)? (\[.*\])? )?
        """;

    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace;

    private readonly GroupCollection _parts;

    private TimeSpelling(Match match) => _parts = match.Groups;

    public CellKind Kind => (HasDate, _parts["hour"].Success) switch
    {
        (true, true) => CellKind.DateAndClock,
        (true, false) => CellKind.Date,
        _ => CellKind.Clock,
    };

    /// <summary>Without brackets, and with the date first.</summary>
    public string Text => _parts[0].Value;

    /// <summary>As written; empty if there is none.</summary>
    public string Zone => _parts["zone"].Value.Trim();

    /// <summary>The three numbers of a date that does not show their order, such as 01/02/25. Otherwise null.</summary>
    public (int First, int Second, int Third)? Fields => _parts["field"].Captures is [var first, var second, var third]
        ? (Number(first), Number(second), Number(third))
        : null;

    /// <summary>What stands between the <see cref="Fields"/>.</summary>
    public string Mark => _parts["mark"].Value;

    public bool LacksYear => _parts["name"].Success && !_parts["year"].Success;

    /// <summary>Null if it is no time. May be a day or more, as a time since a start is.</summary>
    public TimeSpan? Clock
    {
        get
        {
            (int hour, int minute, int second) = (Part("hour"), Part("minute"), Part("second"));
            if (_parts["half"] is { Success: true } half && hour <= 12)
            {
                hour = (hour % 12) + (half.Value is "p" or "P" ? 12 : 0);
            }

            double fraction = NumberFormat.Plain($"0.{_parts["fraction"].Value}") ?? 0;
            return hour >= 0 && minute is >= 0 and < 60 && second is >= 0 and <= 60
                ? new TimeSpan(hour, minute, second) + TimeSpan.FromTicks(
                    (long)Math.Round(fraction * TimeSpan.TicksPerSecond))
                : null;
        }
    }

    /// <summary>Where the minute stands in the text, and the second; -1 for one that is absent.</summary>
    public (int Minute, int Second) Places => (PlaceOf("minute"), PlaceOf("second"));

    private bool HasDate => _parts["day"].Success || _parts["field"].Success;

    /// <summary>Null unless the whole text has the shape of a time.</summary>
    public static TimeSpelling? Of(string text)
    {
        text = text is ['[', .., ']'] ? text[1..^1] : text;
        Match match = Dated().Match(text);
        match = match.Success ? match : Undated().Match(text);
        if (!match.Success && ClockThenDate().Match(text) is { Success: true } reversed)
        {
            match = Dated().Match($"{reversed.Groups["date"]} {reversed.Groups["clock"]}");
        }

        if (!match.Success || match.Groups["year"].Captures.Count > 1)
        {
            return null;
        }

        var spelling = new TimeSpelling(match);
        bool unknownMonth = match.Groups["name"] is { Success: true } name && Months.NumberOf(name.Value) == 0;
        return unknownMonth || (spelling.LacksYear && !text.Contains(':')) ? null : spelling;
    }

    /// <summary>Null if there is no such day.</summary>
    /// <param name="usualYear">For a date that names none.</param>
    public DateTime? Day(DateOrder order, int usualYear)
    {
        (int year, int month, int day) = Fields switch
        {
            (int first, int second, int third) when order == DateOrder.DayFirst => (third, second, first),
            (int first, int second, int third) when order == DateOrder.MonthFirst => (third, first, second),
            (int first, int second, int third) => (first, second, third),
            null when _parts["name"].Success =>
                (LacksYear ? usualYear : Part("year"), Months.NumberOf(_parts["name"].Value), Part("day")),
            null => (Part("year"), Part("month"), Part("day")),
        };
        year = year is >= 0 and < 100 ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(year) : year;
        return DayOrNull(year, month, day);
    }

    public static DateTime? DayOrNull(int year, int month, int day) =>
        year is >= 1900 and < 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day)
            : null;

    private static int Number(Capture digits) => int.TryParse(digits.ValueSpan, out int number) ? number : -1;

    private int PlaceOf(string name) => _parts[name] is { Success: true, Length: 2 } digits ? digits.Index : -1;

    private int Part(string name) => _parts[name] is { Success: true } digits ? Number(digits) : 0;

    [GeneratedRegex(
        $@"^{Weekday}{Date}({Junction}{ClockAfterDate}{AfterClock}(\ (?<year>\d{{4}})(?<=[a-z]{{3}}\ +\d.*))?)?$",
        Options)]
    private static partial Regex Dated();

    [GeneratedRegex($"^{ClockAlone}{AfterClock}$", Options)]
    private static partial Regex Undated();

    [GeneratedRegex(@"^(?<clock>\d\d?:[\d:.]+(\ ?[ap]m)?) \ +(-\ +)? (?<date>\d+[-/.]\w+[-/.]\d+)$", Options)]
    private static partial Regex ClockThenDate();
}
