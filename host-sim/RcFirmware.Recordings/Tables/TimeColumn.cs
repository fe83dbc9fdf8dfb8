using System.Text.RegularExpressions;
using RcFirmware.Core;

namespace RcFirmware.Recordings.Tables;

/// <summary>Finds where a table keeps its times, and reads them.</summary>
internal sealed partial class TimeColumn
{
    private readonly Func<Row, long?> _ticksOf;

    private TimeColumn(Table table, int[] columns, RecordingOptions options, List<string> warnings)
    {
        Columns = columns;
        if (columns is [int only] && table.Kinds[only] == CellKind.Number)
        {
            var times = new NumericTimes(table, only, options, warnings);
            _ticksOf = times.TicksOf;
        }
        else
        {
            bool dayFirst = options.DayFirst ?? DateOrder.IsDayFirst(table, columns[0], warnings);
            var times = new WrittenTimes(dayFirst, options.TimeZone);
            bool dated = table.Kinds[columns[0]] != CellKind.Clock;
            _ticksOf = row => dated ? times.TicksOf(TextOf(row)) : times.TicksOfClock(TextOf(row));
        }
    }

    /// <summary>One column, or a date and a time of day.</summary>
    public int[] Columns { get; }

    /// <summary>Null if the table has no times.</summary>
    public static TimeColumn? Find(Table table, RecordingOptions options, List<string> warnings)
    {
        int[] columns = options.TimeColumns switch
        {
            [] => Guess(table),
            [RecordingOptions.None] => [],
            { Count: <= 2 } => [.. options.TimeColumns.Select(table.Find).OrderBy(column => table.Kinds[column])],
            _ => throw new InputException("--time-column takes one column, or a date column and a time column."),
        };
        return columns.Length > 0 ? new TimeColumn(table, columns, options, warnings) : null;
    }

    public static bool IsTimeName(string name) => TimeName().IsMatch(Names.Key(name));

    /// <summary>In UTC; null if the row has no time that can be read.</summary>
    public long? TicksOf(Row row) => _ticksOf(row);

    public string TextOf(Row row) => Columns is [int date, int clock] ? $"{row[date]} {row[clock]}" : row[Columns[0]];

    private static int[] Guess(Table table)
    {
        // InfluxDB puts the bounds of its query, which never change, before the time of the reading.
        int[] stamps = [.. table.ColumnsOf(CellKind.DateAndClock).OrderBy(column => table.Columns[column] is "_start" or "_stop").ThenBy(IsConstant)];
        int[] dates = [.. table.ColumnsOf(CellKind.Date).Take(1)];
        int[] clocks = [.. table.ColumnsOf(CellKind.Clock).Take(1)];
        int[] unixTimes = [.. table.ColumnsOf(CellKind.Number).Where(column =>
            (column == 0 || table.HeaderCells is null || IsTimeName(table.Columns[column])) && NumericTimes.LooksLikeUnixTime(table.Sample[0][column]))];
        int[] named = [.. Enumerable.Range(0, table.Columns.Count).Where(column => IsTimeName(table.Columns[column]) && table.Kinds[column] != CellKind.Missing)];

        return stamps.Length > 0 && !(IsConstant(stamps[0]) && clocks.Length > 0) ? [stamps[0]]
            : dates.Length > 0 && clocks.Length > 0 ? [dates[0], clocks[0]]
            : [.. unixTimes.Concat(clocks).Concat(dates).Concat(named).Take(1)];

        bool IsConstant(int column) => table.Sample.All(row => row[column] == table.Sample[0][column]);
    }

    // A bare "t" is left out: it is as often a temperature.
    [GeneratedRegex(@"^(unix|utc|local|elapsed|up|date|rel|relative|abs|absolute|run)?(time|date|datum|stamp|timestamp|epoch|elapsed|zeit|unix|ts|createdat|millis|milliseconds|seconds|secs)(utc|local|unix|s|sec|seconds|ms|millis|us|ns|min|minutes|h|hours)?$|^t(s|ms)$")]
    private static partial Regex TimeName();
}
