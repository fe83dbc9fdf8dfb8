using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Columns;

/// <summary>
/// Finds a column whose few values come round in turn, as nodes' names do in a long table.
/// Read as a wide one, such a table would make one jagged sensor of several.
/// </summary>
internal static class TakingTurns
{
    private const int LeastRounds = 8;
    private const double LeastShareInTurn = 0.7;

    public static int? Find(Table table, IEnumerable<int> columns) =>
        columns.Where(column => ComesRound([.. table.SampleOf(column)])).Cast<int?>().FirstOrDefault();

    public static string Warning(Table table, int column) =>
        $"{table.Path}: the values of '{table.Columns[column]}' take turns, as if it named each row's node, "
        + "but it is not read so. "
        + $"If it does, give --node-column {table.Columns[column]}; if not, --node-column none.";

    private static bool ComesRound(string[] cells)
    {
        int names = cells.Distinct().Count();
        bool couldBeNames = cells.All(cell => Cell.KindOf(cell) == CellKind.Text || long.TryParse(cell, out _));
        if (names < 2 || names * LeastRounds > cells.Length || !couldBeNames)
        {
            return false;
        }

        // Unaligned nodes overtake one another now and then, so a name may come back a little early or late.
        int slack = names / 3;
        int inTurn = Enumerable.Range(0, cells.Length)
            .Count(row => Math.Abs(Array.IndexOf(cells, cells[row], row + 1) - row - names) <= slack);
        return inTurn >= LeastShareInTurn * cells.Length;
    }
}
