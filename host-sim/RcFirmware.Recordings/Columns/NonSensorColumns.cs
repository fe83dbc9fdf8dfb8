using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Columns;

/// <summary>Knows the columns that are no sensors: counters, other times and coordinates.</summary>
/// <param name="timed">The table's own times have been found.</param>
internal sealed class NonSensorColumns(Table table, bool timed)
{
    private const int ConvincingSteps = 8;

    private static readonly string[] NeverReadings =
        [
            "id", "entryid", "rowid", "feedid", "uuid", "record", "serial", "serialnumber", "stn", "stationsid",
            "result", "table", "slot", "index",
        ];
    private static readonly string[] TimePartNames =
        ["year", "month", "day", "hour", "minute", "second", "weekday", "doy"];

    public static bool CountsRows(Table table, int column)
    {
        double[] numbers = Numbers(table, column);
        int steps = Steps(numbers).Count(step => Math.Abs(step) == 1);
        return steps >= ConvincingSteps && steps > (0.9 * numbers.Length) - 1 && numbers.Distinct().Count() > steps;
    }

    public bool Holds(int column) =>
        IsPlainlyTime(column) || Headings.IsPlace(table.Columns[column]) || NeverReadings.Contains(Key(column))
        || CountsRows(table, column) || RunsLikeAClock(column);

    /// <summary>Names those of these columns that somebody might have meant as sensors.</summary>
    public void Warn(IEnumerable<int> columns, List<string> warnings)
    {
        string[] doubtful = [.. columns.Where(CouldBeASensor).Select(column => table.Columns[column])];
        if (doubtful.Length > 0)
        {
            warnings.Add(
                $"{table.Path}: left out as counters, times or places, unless --columns names them: "
                + $"{Names.List(doubtful)}.");
        }
    }

    private static double[] Numbers(Table table, int column) =>
        [.. table.SampleOf(column).Select(cell => NumberFormat.Plain(cell) ?? double.NaN)];

    private static IEnumerable<double> Steps(double[] numbers) =>
        numbers.Zip(numbers.Skip(1), (earlier, later) => later - earlier);

    private string Key(int column) => Names.Key(table.Columns[column]);

    private bool IsPlainlyTime(int column) =>
        Cell.IsTime(table.Kinds[column]) || Headings.IsTime(table.Columns[column])
        || TimePartNames.Contains(Key(column))
        || table.SampleOf(column).All(UnixTime.LooksLikeOne);

    private bool CouldBeASensor(int column)
    {
        bool plainCounter = CountsRows(table, column)
            ? Headings.IsCounter(table.Columns[column])
                || (column == 0 && table.HeaderCells is not null && !table.IsNamed(column))
            : Key(column).EndsWith("id", StringComparison.Ordinal) || Key(column) is "table" or "slot";
        return table.Kinds[column] == CellKind.Number && !table.IsConstant(column) && !IsPlainlyTime(column)
            && !plainCounter;
    }

    // A first column that climbs evenly is a board's millis(), whatever it is called.
    private bool RunsLikeAClock(int column)
    {
        if (column != (timed ? 1 : 0) || (timed && table.IsNamed(column))
            || table.ColumnsOf(CellKind.Number).Count() < 2)
        {
            return false;
        }

        double[] steps = [.. Steps(Numbers(table, column)).Order()];
        double usual = steps.ElementAtOrDefault(steps.Length / 2);
        return steps.Length >= ConvincingSteps && usual > 0
            && steps.Count(step => Math.Abs(step - usual) < 0.2 * usual) > 0.9 * steps.Length;
    }
}
