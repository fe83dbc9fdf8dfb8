using RcFirmware.Core;

namespace RcFirmware.Recordings.Tables;

/// <summary>Picks the row of column names from among titles, notes, group names and units.</summary>
internal static class Header
{
    /// <summary>Null if no row above the data names its columns.</summary>
    public static string[]? Find(Table table, Row[] above)
    {
        int width = table.Kinds.ToList().FindLastIndex(kind => kind >= CellKind.Number) + 1;
        (Row Row, string[] Cells)[] rows = [.. above.Select(row => (row, Cells(table, row)))];

        // Names differ from one another, where units and groups repeat. Of equals, the one nearest the data wins.
        string[]? names = rows.Where(row => row.Cells.Length >= width && DistinctNames(row.Cells) >= Math.Min(2, width))
            .OrderBy(row => (!row.Row.IsComment, DistinctNames(row.Cells), row.Cells.Any(TimeColumn.IsTimeName), row.Row.Line))
            .Select(row => row.Cells).LastOrDefault();
        if (names is null && rows is [.., var (last, cells)] && !last.IsComment && DistinctNames(cells) > 1 && table.Separator != Csv.Spaces)
        {
            throw new InputException(
                $"{table.Path} line {table.Sample[0].Line} has {width} cells, but the header in line {last.Line} names {cells.Length}. "
                + "Numbers with a decimal comma need quotation marks, or semicolons between them.");
        }

        return names;
    }

    private static int DistinctNames(string[] cells) => cells.Where(cell => cell.Any(char.IsLetterOrDigit) && !IsUnit(cell)).Distinct().Count();

    private static bool IsUnit(string cell) => cell is ['(' or '[' or '°' or '%', ..];

    private static string[] Cells(Table table, Row row)
    {
        List<string> cells = [row[0].TrimStart('#', ' '), .. row.Cells.Skip(1)];
        return table.Separator == Csv.Spaces ? Rejoin(table, cells) : [.. cells];
    }

    // Spaces also split "t1 (°C)" in the header, and a date from its time in the data.
    private static string[] Rejoin(Table table, List<string> words)
    {
        List<string> cells = [];
        foreach (string word in words.Where(word => word.Length > 0))
        {
            if (IsUnit(word) && cells.Count > 0)
            {
                cells[^1] += $" {word}";
            }
            else
            {
                cells.Add(word);
            }
        }

        int clock = table.ColumnsOf(CellKind.Clock).FirstOrDefault();
        if (cells.Count == table.Kinds.Count - 1 && clock > 0 && table.Kinds[clock - 1] == CellKind.Date)
        {
            cells.Insert(clock, "");
        }

        return cells.Count == table.Kinds.Count ? [.. cells] : [];
    }
}
