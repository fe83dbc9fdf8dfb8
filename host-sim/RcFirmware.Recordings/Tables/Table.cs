using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Sources;

namespace RcFirmware.Recordings.Tables;

/// <summary>Rows under named columns, whatever stands above them.</summary>
internal sealed class Table
{
    private const int SampleRows = 500;
    private const int MostMarkers = 3;

    private readonly int _firstDataLine;

    public Table(RowSource source, List<string> warnings)
    {
        Source = source;
        Row[] opening = [.. source.Rows().Take(SampleRows)];
        Kinds = KindsOf(opening);
        int firstData = source.Header is null ? Array.FindIndex(opening, IsData) : 0;
        if (opening.Length == 0 || firstData < 0)
        {
            throw new InputException(opening.Length == 0
                ? $"{Path} is empty."
                : $"{Path} has no rows of readings. Expected a table such as CSV, or a message on each line.");
        }

        Sample = [.. opening[firstData..].Where(row => !row.IsComment)];
        Header? header = source.Header is { } given
            ? new Header(0, given)
            : HeaderSearch.Find(this, opening[..firstData], warnings);

        // Rows with a fault may come first. They are still data, and must be counted.
        Above = [.. opening[..firstData].TakeWhile(row => !(row.Line > header?.Line && HasData(row)))];
        _firstDataLine = opening[Above.Count].Line;
        HeaderCells = header?.Names;
        Columns = [.. Enumerable.Range(0, Math.Max(Kinds.Count, HeaderCells?.Length ?? 0)).Select(NameOf)];
        Kinds = [.. Kinds, .. Enumerable.Repeat(CellKind.Missing, Columns.Count - Kinds.Count)];
        HeaderLine = header?.Line ?? int.MaxValue;
    }

    public RowSource Source { get; }

    public string Path => Source.Path;

    /// <summary>Null if the file has no header.</summary>
    public string[]? HeaderCells { get; }

    public int HeaderLine { get; }

    /// <summary>A column with no name of its own is <c>column1</c>, <c>column2</c> and so on.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>What each column mostly holds in the sample.</summary>
    public IReadOnlyList<CellKind> Kinds { get; }

    /// <summary>Titles, notes, the header and units.</summary>
    public IReadOnlyList<Row> Above { get; }

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<Row> Sample { get; }

    public IEnumerable<int> AllColumns => Enumerable.Range(0, Kinds.Count);

    /// <summary>Every row from the first of data. Each call starts again.</summary>
    public IEnumerable<Row> Rows() => Source.Rows().SkipWhile(row => row.Line < _firstDataLine);

    public int Find(string column) => Names.Find(Columns, column, Path, "column");

    public IEnumerable<int> ColumnsOf(CellKind kind) => AllColumns.Where(column => Kinds[column] == kind);

    public IEnumerable<string> SampleOf(int column) => Sample.Select(row => row[column]);

    public bool IsNamed(int column) => HeaderCells?.ElementAtOrDefault(column) is { Length: > 0 };

    public bool IsConstant(int column) => SampleOf(column).Distinct().Count() == 1;

    /// <summary>A column's name and what stands under it before the data, such as its unit.</summary>
    public IEnumerable<string> HeadingsOf(int column) =>
        Above.Where(row => row.Line > HeaderLine).Select(row => row[column]).Prepend(Columns[column]);

    /// <param name="decimalComma">What the user says, if anything.</param>
    public NumberFormat NumbersOf(int column, bool? decimalComma) => new(
        Path,
        decimalComma
            ?? NumberFormat.ShowsDecimalComma(SampleOf(column))
            ?? NumberFormat.ShowsDecimalComma(Sample.SelectMany(row => row.Cells)),
        semicolons: Source.Separator == ";");

    // The later half is judged, because titles and notes stand at the top.
    private static CellKind[] KindsOf(Row[] opening)
    {
        Row[] rows = [.. opening.Where(row => !row.IsComment)];
        rows = rows[(rows.Length / 2)..];
        int width = rows.Length == 0 ? 0 : MostCommon(rows.Select(row => row.Cells.Length));
        return [.. Enumerable.Range(0, width).Select(column => KindOf([.. rows.Select(row => row[column])]))];
    }

    private static CellKind KindOf(string[] cells)
    {
        ILookup<CellKind, string> byKind = cells.Where(cell => !Cell.IsMissing(cell)).ToLookup(Cell.KindOf);

        // A word that stands in for a reading may well be commoner than the readings.
        string[] words = [.. byKind[CellKind.Text].Distinct()];
        if (byKind[CellKind.Number].Count() > 1 && words.Length is > 0 and <= MostMarkers && words.All(Cell.IsWord))
        {
            return CellKind.Number;
        }

        return byKind.MaxBy(kind => (kind.Count(), kind.Key))?.Key ?? CellKind.Missing;
    }

    private static int MostCommon(IEnumerable<int> items) =>
        items.CountBy(item => item).MaxBy(pair => (pair.Value, pair.Key)).Key;

    // A header may name its columns with numbers, but has a time where the times are only if a terminal put it there.
    private bool IsData(Row row)
    {
        int[] numbers = [.. ColumnsOf(CellKind.Number)];
        int[] times = [.. AllColumns.Where(column => Cell.IsTime(Kinds[column]))];
        if (row.IsComment || row.Cells.Length <= numbers.Concat(times).DefaultIfEmpty(int.MaxValue).Max())
        {
            return false;
        }

        CellKind[] found =
            [.. numbers.Select(column => Cell.KindOf(row[column])).Where(kind => kind != CellKind.Missing)];
        if (times.Length > 0)
        {
            bool onlyNames = Source.StampsEveryLine && found.Length > 0 && !found.Contains(CellKind.Number);
            return !onlyNames && times.Any(column => Cell.IsTime(Cell.KindOf(row[column])));
        }

        return Cell.KindOf(row[numbers[0]]) != CellKind.Text
            && 2 * found.Count(kind => kind == CellKind.Number) > found.Length;
    }

    private bool HasData(Row row) =>
        !row.IsComment
        && AllColumns.Any(column => Kinds[column] >= CellKind.Number && Cell.KindOf(row[column]) >= CellKind.Number)
        && !Cell.IsWord(row[0]);

    private string NameOf(int column) => IsNamed(column) ? HeaderCells![column] : $"column{column + 1}";
}
