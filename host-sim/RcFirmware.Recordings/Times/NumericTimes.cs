using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Times;

/// <summary>Reads times given as numbers: Unix time in any unit, a spreadsheet's days, or time since a start.</summary>
internal sealed partial class NumericTimes
{
    private const double FirstSpreadsheetDay = 30_000;
    private const double LastSpreadsheetDay = 70_000;

    // No logger has run for ten years since its start, so such a number is a date in a form that we do not know.
    private const double LongestRunSeconds = 10 * 365 * 86_400;

    private readonly int _column;
    private readonly NumberFormat _numbers;
    private readonly WrittenTimes _written;
    private readonly Func<double, long?> _ticksOf;

    /// <param name="startTicks">What a time since a start counts from. Asked only if these are such times.</param>
    public NumericTimes(
        Table table,
        int column,
        RecordingOptions options,
        WrittenTimes written,
        Func<long> startTicks,
        List<string> warnings)
    {
        (_column, _written) = (column, written);
        _numbers = table.NumbersOf(column, options.DecimalComma);
        double[] sample =
        [
            .. table.Sample.Select(row => _numbers.Parse(row[column], row.Line))
                .OfType<double>()
                .Order()
                .DefaultIfEmpty(),
        ];
        double middle = sample[sample.Length / 2];
        double? statedUnit = table.HeadingsOf(column).Prepend(_numbers.Unit ?? "")
            .Select(heading => UnitSeconds(heading, table.Path, options))
            .FirstOrDefault(unit => unit is not null);
        bool spreadsheetDays = middle is > FirstSpreadsheetDay and < LastSpreadsheetDay
            && sample[^1] - sample[0] < sample.Length / 20.0;

        if (UnixTime.UnitSeconds(middle) is double unixUnit && (statedUnit ?? unixUnit) == unixUnit)
        {
            _ticksOf = number => UnixTime.TicksOf(number * unixUnit);
        }
        else if (spreadsheetDays && statedUnit is null or TimeSpan.SecondsPerDay)
        {
            _ticksOf = SpreadsheetDay;
        }
        else
        {
            (double unit, long shiftTicks) = (statedUnit ?? 1, startTicks() - DateTime.UnixEpoch.Ticks);
            _ticksOf = number => Math.Abs(number * unit) < LongestRunSeconds
                ? UnixTime.TicksOf(number * unit) + shiftTicks
                : null;
            if (statedUnit is null)
            {
                warnings.Add($"{table.Path}: '{table.Columns[column]}' is read as seconds. "
                    + "If it is not, name its unit in the header, as in 'time (ms)'.");
            }
        }
    }

    /// <summary>Whether a column's digits spell dates, as 20250314 and 20250314080000 do.</summary>
    public static bool SpellDates(Table table, int column)
    {
        var written = new WrittenTimes(DateOrder.YearFirst, zone: null);
        string[] cells = [.. table.SampleOf(column).Where(cell => Cell.KindOf(cell) == CellKind.Number)];
        return cells.Length > 0 && cells.Count(cell => written.TicksOf(cell) is not null) > 0.95 * cells.Length;
    }

    public long? TicksOf(Row row) => _numbers.Parse(row[_column], row.Line) is double number ? _ticksOf(number) : null;

    private static double? UnitSeconds(string heading, string path, RecordingOptions options)
    {
        // The unit may stand anywhere, as in "time (ms)" and "Minutes since start".
        string[] words = [.. Word().Matches(heading).Select(word => word.Value.ToLowerInvariant())];
        if (words is [.., "slot" or "reading" or "sample" or "index" or "step"])
        {
            return options.Slot?.TotalSeconds
                ?? throw new InputException(
                    $"{path}: '{heading}' counts readings. Give the time between them, as in --slot 5s.");
        }

        return words.Reverse().Select(SecondsIn).FirstOrDefault(unit => unit is not null);
    }

    private static double? SecondsIn(string unit) => unit switch
    {
        "ns" or "nanos" or "nanoseconds" => 1e-9,
        "us" or "µs" or "μs" or "usec" or "micros" or "microseconds" => 1e-6,
        "ms" or "msec" or "millis" or "milliseconds" => 1e-3,
        "s" or "sec" or "secs" or "second" or "seconds" or "sek" or "sekunden" => 1,
        "min" or "mins" or "minute" or "minutes" or "minuten" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" or "stunden" => 3600,
        "d" or "day" or "days" => TimeSpan.SecondsPerDay,
        _ => null,
    };

    // Spreadsheets round the fraction, so the nearest second is the one meant.
    private long? SpreadsheetDay(double day) => day is > FirstSpreadsheetDay and < LastSpreadsheetDay
        ? _written.ToUtcTicks(DateTime.FromOADate(0).AddSeconds(Math.Round(day * TimeSpan.SecondsPerDay)))
        : null;

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+")]
    private static partial Regex Word();
}
