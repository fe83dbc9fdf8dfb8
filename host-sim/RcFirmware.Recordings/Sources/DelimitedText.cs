using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Sources;

/// <summary>
/// CSV and its like. Finds what separates the cells, and keeps a time at the start of a row in one of them.
/// </summary>
internal sealed class DelimitedText : RowSource
{
    private const int RowsJudged = 100;
    private const int MostCellsInATime = 7;

    // The earlier wins a tie: a comma or a space can be part of a cell, a tab or a semicolon seldom is.
    private static readonly string[] Separators = ["\t", ";", "|", ",", Csv.Spaces];

    private readonly StreamReader _text;
    private readonly Layout _layout;

    /// <param name="opening">The first of the text, to judge it by.</param>
    public DelimitedText(string path, StreamReader text, string opening)
        : base(path)
    {
        _text = text;
        Row[] Split(string separator) => [.. Csv.Rows(new StringReader(opening), separator, path, lenient: true)];

        // The best leaves the most numbers and times whole.
        _layout = Separators.Where(separator => opening.Contains(separator, StringComparison.Ordinal))
            .Append(Csv.NoSeparator)
            .Select(separator =>
                Try(separator, [.. Split(separator).Where(row => !row.IsComment).TakeLast(RowsJudged)]))
                .MaxBy(trial => trial.Score).Layout;
        if (_layout.Separator == "," && IsOneColumnOfDecimalCommas(Split(",")))
        {
            _layout = new Layout(Csv.NoSeparator, SplitsTime: false, TimeCells: 1);
        }
    }

    public override string Separator => _layout.Separator;

    public override bool StampsEveryLine => _layout.SplitsTime || _layout.Separator == Csv.Spaces;

    public override IEnumerable<Row> Rows() => Csv.Rows(Rewind(_text), Separator, Path)
        .Select(_layout.Arrange)
        .Where(row => !_layout.SplitsTime || row.Cells is not [_, ""]);

    private static (Layout Layout, int Score) Try(string separator, Row[] rows)
    {
        bool Mostly(Func<Row, bool> holds) => rows.Count(holds) > rows.Length / 2;

        // After a bare space, "21,5" is likelier one number than two.
        bool commasAreSeparators = separator != "," || Mostly(row => row.Cells.Skip(1).Any(cell => cell.Contains('.')));
        bool StartsWithATime(string cell) =>
            Cell.KindOf(cell) == CellKind.Text && LeadingTime.Of(cell) is { } time
            && (time.IsMarked || commasAreSeparators);
        bool splitsTime = separator != Csv.Spaces && Mostly(row => StartsWithATime(row[0]));

        // A date and a time of day are left as two columns, which a header may name.
        bool IsTimeOver(Row row, int cells) =>
            row.Cells.Length > cells
            && (cells > 2 || Cell.KindOf(row[0]) != CellKind.Date)
            && (separator == Csv.Spaces || !Cell.IsTime(Cell.KindOf(row[0])))
            && LeadingTime.IsTime(Layout.Join(row, cells));
        int timeCells = separator is Csv.Spaces or ","
            ? Enumerable.Range(2, MostCellsInATime - 1).LastOrDefault(cells => Mostly(row => IsTimeOver(row, cells)), 1)
            : 1;

        var layout = new Layout(separator, splitsTime, timeCells);
        return (layout, rows.Sum(row => layout.Arrange(row).Cells.Sum(Score)));
    }

    private static int Score(string cell) => Cell.KindOf(cell) switch
    {
        CellKind.Missing => 0,
        CellKind.Text => cell.AsSpan().ContainsAny("\t;|,") ? -1 : 0,
        _ => 1,
    };

    private static bool IsOneColumnOfDecimalCommas(Row[] opening) =>
        opening is [{ Cells.Length: 1 }, _, ..]
        && opening.Skip(1).All(row => row.Cells.Length <= 2 && row.Cells.All(cell => int.TryParse(cell, out _)));

    /// <param name="SplitsTime">The first cell holds a time and then a reading.</param>
    /// <param name="TimeCells">So many cells at the start are one time, as in <c>14 Mar 2025 8:00 PM</c>.</param>
    private sealed record Layout(string Separator, bool SplitsTime, int TimeCells)
    {
        public static string Join(Row row, int cells) => string.Join(' ', row.Cells.Take(cells)).Trim('[', ']', ':');

        public Row Arrange(Row row)
        {
            if (SplitsTime && LeadingTime.Of(row[0]) is { } time)
            {
                return row with { Cells = [time.Time, time.Rest, .. row.Cells.Skip(1)] };
            }

            if (TimeCells > 1 && LeadingTime.IsTime(Join(row, TimeCells)))
            {
                row = row with { Cells = [Join(row, TimeCells), .. row.Cells.Skip(TimeCells)] };
            }

            int arrow = Separator == Csv.Spaces ? Array.FindIndex(row.Cells, cell => cell is "->" or ">") : -1;
            return arrow > 0 ? row with { Cells = [.. row.Cells[..arrow], .. row.Cells[(arrow + 1)..]] } : row;
        }
    }
}
