using System.Globalization;
using System.Text.RegularExpressions;
using RcFirmware.Core;

namespace RcFirmware.Recordings.Tables;

/// <summary>Reads times given as numbers: Unix time in any unit, a spreadsheet's days, or time since a start.</summary>
internal sealed partial class NumericTimes
{
    // 2001 to 2096. In any other unit these numbers would be a date in 1970 or in the far future.
    private const double FirstUnixSecond = 1e9;
    private const double LastUnixSecond = 4e9;
    private const double FirstSpreadsheetDay = 30_000;
    private const double LastSpreadsheetDay = 70_000;

    private static readonly double[] UnixUnitsSeconds = [1, 1e-3, 1e-6, 1e-9];

    private readonly int _column;
    private readonly NumberFormat _numbers;
    private readonly WrittenTimes _written;
    private readonly Func<double, long?> _ticksOf;

    public NumericTimes(Table table, int column, RecordingOptions options, List<string> warnings)
    {
        _column = column;
        _numbers = new NumberFormat(table, column, options.DecimalComma);
        _written = new WrittenTimes(dayFirst: false, options.TimeZone);
        double[] sample = [.. table.Sample.Select(row => _numbers.Parse(row[column], row.Line)).OfType<double>().Order()];
        double middle = sample[sample.Length / 2];
        double? namedUnitSeconds = UnitSeconds(table.Columns[column], table.Path, options);

        if (UnixUnitSeconds(middle) is double unixUnit && (namedUnitSeconds ?? 1) <= 1 && (namedUnitSeconds ?? unixUnit) == unixUnit)
        {
            _ticksOf = number => SinceEpoch(number * unixUnit);
        }
        else if (namedUnitSeconds is null && middle is > 1.9e13 and < 2.2e13)
        {
            _ticksOf = number => _written.TicksOf(number.ToString("0000-00-00 00:00:00", CultureInfo.InvariantCulture));
        }
        else if (namedUnitSeconds is null && middle is > FirstSpreadsheetDay and < LastSpreadsheetDay && sample[^1] - sample[0] < sample.Length / 20.0)
        {
            _ticksOf = SpreadsheetDay;
        }
        else
        {
            _ticksOf = number => SinceEpoch(number * (namedUnitSeconds ?? 1));
            if (namedUnitSeconds is null)
            {
                warnings.Add($"{table.Path}: '{table.Columns[column]}' is read as seconds. If it is not, name its unit in the header, as in 'time (ms)'.");
            }
        }
    }

    public static bool LooksLikeUnixTime(string cell) =>
        double.TryParse(cell.Replace(',', '.'), CultureInfo.InvariantCulture, out double number) && UnixUnitSeconds(number) is not null;

    public long? TicksOf(Row row) => _numbers.Parse(row[_column], row.Line) is double number ? _ticksOf(number) : null;

    private static double? UnixUnitSeconds(double number) =>
        UnixUnitsSeconds.Where(unit => number * unit is >= FirstUnixSecond and < LastUnixSecond).Cast<double?>().FirstOrDefault();

    private static double? UnitSeconds(string name, string path, RecordingOptions options) => LastWord().Match(name).Groups[1].Value.ToLowerInvariant() switch
    {
        "ns" => 1e-9,
        "us" or "µs" or "micros" => 1e-6,
        "ms" or "millis" or "milliseconds" => 1e-3,
        "s" or "sec" or "secs" or "seconds" => 1,
        "min" or "minutes" => 60,
        "h" or "hours" => 3600,
        "slot" or "reading" or "sample" or "index" or "step" => options.Slot?.TotalSeconds
            ?? throw new InputException($"{path}: '{name}' counts readings. Give the time between them, as in --slot 5s."),
        _ => null,
    };

    private static long? SinceEpoch(double seconds) => Math.Abs(seconds) < LastUnixSecond
        ? DateTime.UnixEpoch.Ticks + ((long)Math.Round(seconds * 1000) * TimeSpan.TicksPerMillisecond)
        : null;

    // Spreadsheets round the fraction, so the nearest second is the one meant.
    private long? SpreadsheetDay(double day) => day is > FirstSpreadsheetDay and < LastSpreadsheetDay
        ? _written.ToUtcTicks(DateTime.FromOADate(0).AddSeconds(Math.Round(day * TimeSpan.SecondsPerDay)))
        : null;

    [GeneratedRegex(@"(\p{Lu}?\p{Ll}+|\p{Lu}+)\W*$")]
    private static partial Regex LastWord();
}
