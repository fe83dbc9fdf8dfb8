using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Columns;

/// <summary>
/// Finds the column that names each row's node, where no heading plainly does. Either it holds serial numbers, or the
/// readings jump from row to row and hardly move between rows with the same name. Read as a wide table, they would be
/// one jagged sensor.
/// </summary>
internal static class NodeColumnSearch
{
    private const int LeastRowsOfAName = 4;
    private const int LeastRows = 16;

    // How many times further the readings must move between rows than between a node's own.
    private const double LeastContrast = 5;

    public static int? Find(Table table, int[] columns)
    {
        int[] recurring = Array.FindAll(columns, column => CouldBeNames([.. table.SampleOf(column)]));
        IEnumerable<int> byReadings =
            from column in recurring
            where TakeTurns([.. table.SampleOf(column)])
            let contrast = columns.Max(readings => Contrast(table, column, readings))
            where contrast >= LeastContrast
            orderby table.Kinds[column] == CellKind.Text descending, contrast descending
            select column;
        return recurring.Where(column => Headings.IsIdentifier(table.Columns[column]))
            .Concat(byReadings)
            .Cast<int?>()
            .FirstOrDefault();
    }

    private static bool CouldBeNames(string[] cells) =>
        cells.Length >= LeastRows
        && cells.All(cell => Cell.KindOf(cell) == CellKind.Text || long.TryParse(cell, out _))
        && cells.Distinct().Count() is > 1 and int names && names * LeastRowsOfAName <= cells.Length;

    private static bool TakeTurns(string[] cells) =>
        cells.Zip(cells.Skip(1)).Count(pair => pair.First != pair.Second) > cells.Length / 3;

    private static double Contrast(Table table, int names, int readings)
    {
        (string Name, double Value)[] rows =
        [
            .. from row in table.Sample
               let value = NumberFormat.Plain(row[readings].Replace(',', '.'))
               where value is not null
               select (row[names], value.Value),
        ];
        double[] own = [.. rows.GroupBy(row => row.Name, row => row.Value).SelectMany(Steps)];

        // A column that never moves within a name only repeats that name.
        return own.Length < LeastRows / 2 || own.Sum() == 0
            ? 0
            : Steps(rows.Select(row => row.Value)).Average() / own.Average();
    }

    private static IEnumerable<double> Steps(IEnumerable<double> values) =>
        values.Zip(values.Skip(1), (earlier, later) => Math.Abs(later - earlier));
}
