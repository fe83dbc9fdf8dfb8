using System.Globalization;
using System.Text.RegularExpressions;
using RcFirmware.Core;

namespace RcFirmware.Recordings.Tables;

/// <summary>Decides from a whole column whether 01/02/2024 is in January or February.</summary>
internal static partial class DateOrder
{
    private const int Months = 12;

    public static bool IsDayFirst(Table table, int column, List<string> warnings)
    {
        if (table.Sample.Select(row => YearLast().Match(row[column])).FirstOrDefault(date => date.Success) is not { } example)
        {
            return false;
        }

        HashSet<(int First, int Second)> dates = [];
        foreach (Match date in table.Rows().Select(row => YearLast().Match(row[column])).Where(date => date.Success))
        {
            (int first, int second) = (Number(date.Groups[1]), Number(date.Groups[2]));
            if (first > Months || second > Months || date.Value.Contains('.'))
            {
                return second <= Months;
            }

            dates.Add((first, second));
        }

        // A recording runs from one day to the next, not from one month to the next.
        bool firstCounts = dates.Any(date => dates.Contains((date.First + 1, date.Second)));
        bool secondCounts = dates.Any(date => dates.Contains((date.First, date.Second + 1)));
        if (firstCounts != secondCounts)
        {
            warnings.Add($"{table.Path}: dates such as {example.Value} are read with the {(firstCounts ? "day" : "month")} first, "
                + "which makes the days consecutive. --date-order overrides this.");
        }
        else if (dates.Any(date => date.First != date.Second))
        {
            throw new InputException($"{table.Path} line {table.Sample[0].Line}: the date {example.Value} is ambiguous. "
                + "Say which comes first with --date-order dmy or --date-order mdy.");
        }

        return firstCounts;
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^([0-9]{1,2})[-/.]([0-9]{1,2})[-/.][0-9]{2,4}")]
    private static partial Regex YearLast();
}
