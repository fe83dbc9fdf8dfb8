using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Times;

/// <summary>Decides from a whole column whether 01/02/2024 is in January or February.</summary>
internal static class DateOrderSearch
{
    private const int Months = 12;
    private const int LongestMonth = 31;

    /// <param name="textOf">A row's time.</param>
    public static DateOrder Find(Table table, Func<Row, string> textOf, List<string> warnings)
    {
        Row first = table.Sample.FirstOrDefault(row => TimeSpelling.Of(textOf(row))?.Fields is not null);
        if (first.Cells is null)
        {
            return DateOrder.YearFirst;
        }

        string example = textOf(first).Split(' ')[0];
        string mark = TimeSpelling.Of(textOf(first))!.Mark;
        HashSet<(int First, int Second, int Third)> dates = DatesIn(table, textOf);

        // A recording runs from one day to the next, not from one month or year to the next.
        bool RunsOn(int byFirst, int bySecond, int byThird) =>
            dates.Any(date => dates.Contains((date.First + byFirst, date.Second + bySecond, date.Third + byThird)));
        (bool firstRuns, bool secondRuns, bool thirdRuns) = (RunsOn(1, 0, 0), RunsOn(0, 1, 0), RunsOn(0, 0, 1));

        bool yearCanLead = dates.All(date => date.Third is >= 1 and <= LongestMonth && date.Second <= Months);
        bool laterIfItLeads = mark is not ("/" or ".")
            && dates.All(date => date.First > date.Third && date.First <= DateTime.UtcNow.Year % 100);
        if (yearCanLead && !firstRuns && !secondRuns && (thirdRuns || laterIfItLeads))
        {
            return Assume(DateOrder.YearFirst, "the year first");
        }

        int notMonthFirst = dates.Count(date => date.First > Months);
        int notDayFirst = dates.Count(date => date.Second > Months);
        if (notMonthFirst + notDayFirst > 0 || mark == ".")
        {
            return notMonthFirst >= notDayFirst ? DateOrder.DayFirst : DateOrder.MonthFirst;
        }

        if (firstRuns != secondRuns)
        {
            return firstRuns
                ? Assume(DateOrder.DayFirst, "the day first, which makes the days consecutive")
                : Assume(DateOrder.MonthFirst, "the month first, which makes the days consecutive");
        }

        return dates.All(date => date.First == date.Second)
            ? DateOrder.DayFirst
            : throw new InputException($"{table.Path} line {first.Line}: the date {example} is ambiguous. "
                + "Say which comes first with --date-order dmy or --date-order mdy.");

        DateOrder Assume(DateOrder order, string how)
        {
            warnings.Add($"{table.Path}: dates such as {example} are read with {how}. --date-order overrides this.");
            return order;
        }
    }

    // A day above 12 beside a whole year settles it, and so do some dozens of days, so
    // a long file is not read to its end.
    private static HashSet<(int, int, int)> DatesIn(Table table, Func<Row, string> textOf)
    {
        HashSet<(int, int, int)> dates = [];
        string previous = "\n";
        foreach (string text in table.Rows().Select(textOf).TakeWhile(_ => dates.Count < 2 * LongestMonth))
        {
            if (!text.StartsWith(previous, StringComparison.Ordinal) && TimeSpelling.Of(text)?.Fields is { } fields)
            {
                dates.Add(fields);
                previous = text[..Math.Min(text.Length, "31. 12. 2025".Length)];
                if (fields.Third > LongestMonth && Math.Max(fields.First, fields.Second) > Months)
                {
                    break;
                }
            }
        }

        return dates;
    }
}
