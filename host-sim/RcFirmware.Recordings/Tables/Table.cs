using RcFirmware.Core;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Recordings.Tables;

/// <summary>A file of rows and named columns, whatever separates its cells and whatever stands above them.</summary>
internal sealed class Table : IDisposable
{
    private const int SampleCharacters = 1 << 16;
    private const int SampleRows = 500;

    private readonly StreamReader _text;
    private readonly int _firstDataLine;

    private Table(string path, StreamReader text)
    {
        Path = path;
        _text = text;
        Separator = Csv.FindSeparator(Opening(), path);
        Row[] opening = [.. AllRows().Take(SampleRows)];
        if (IsOneColumnOfDecimalCommas(opening))
        {
            Separator = Csv.NoSeparator;
            opening = [.. AllRows().Take(SampleRows)];
        }

        Kinds = KindsOf(opening);
        int firstData = Array.FindIndex(opening, IsData);
        if (firstData < 0)
        {
            throw new InputException(opening.Length == 0 ? $"{path} is empty." : $"{path} has no rows of readings. Expected a table such as CSV.");
        }

        _firstDataLine = opening[firstData].Line;
        Sample = [.. opening[firstData..].Where(row => !row.IsComment)];
        HeaderCells = Header.Find(this, opening[..firstData]);
        Columns = [.. Enumerable.Range(0, Math.Max(Kinds.Count, HeaderCells?.Length ?? 0)).Select(NameOf)];
        Kinds = [.. Kinds, .. Enumerable.Repeat(CellKind.Missing, Columns.Count - Kinds.Count)];
    }

    public string Path { get; }

    public string Separator { get; }

    /// <summary>Null if the file has no header.</summary>
    public string[]? HeaderCells { get; }

    /// <summary>A column with no name of its own is <c>column1</c>, <c>column2</c> and so on.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>What each column mostly holds in the sample.</summary>
    public IReadOnlyList<CellKind> Kinds { get; }

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<Row> Sample { get; }

    public static Table Open(string path)
    {
        StreamReader text = TextFile.Open(path, RecordingLimits.FileBytes);
        try
        {
            return new Table(path, text);
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    /// <summary>Every row from the first of data. Each call starts again.</summary>
    public IEnumerable<Row> Rows() => AllRows().SkipWhile(row => row.Line < _firstDataLine);

    public int Find(string column) => Names.Find(Columns, column, Path, "column");

    public IEnumerable<int> ColumnsOf(CellKind kind) => Enumerable.Range(0, Kinds.Count).Where(column => Kinds[column] == kind);

    public void Dispose() => _text.Dispose();

    // The later half is judged, because titles and notes stand at the top.
    private static CellKind[] KindsOf(Row[] opening)
    {
        Row[] rows = [.. opening.Where(row => !row.IsComment)];
        rows = rows[(rows.Length / 2)..];
        int width = rows.Length == 0 ? 0 : MostCommon(rows.Select(row => row.Cells.Length));
        return [.. Enumerable.Range(0, width).Select(column =>
            MostCommon(rows.Select(row => Cell.KindOf(row[column])).Where(kind => kind != CellKind.Missing).DefaultIfEmpty(CellKind.Missing)))];
    }

    private static T MostCommon<T>(IEnumerable<T> items)
        where T : notnull => items.CountBy(item => item).MaxBy(pair => (pair.Value, pair.Key)).Key;

    private bool IsOneColumnOfDecimalCommas(Row[] opening) =>
        Separator == "," && opening is [{ Cells.Length: 1 }, _, ..]
        && opening.Skip(1).All(row => row.Cells.Length <= 2 && row.Cells.All(cell => int.TryParse(cell, out _)));

    // A header may name its columns with numbers, but never has a time where the times are.
    private bool IsData(Row row)
    {
        int[] typed = [.. Enumerable.Range(0, Kinds.Count).Where(column => Kinds[column] >= CellKind.Number)];
        int[] times = [.. typed.Where(column => Kinds[column] != CellKind.Number)];
        if (row.IsComment || typed.Length == 0 || row.Cells.Length <= typed[^1])
        {
            return false;
        }

        return times.Length > 0
            ? times.Any(column => Cell.KindOf(row[column]) > CellKind.Number)
            : Cell.KindOf(row[typed[0]]) != CellKind.Text && typed.Sum(column => Cell.KindOf(row[column]) switch
            {
                CellKind.Number => 1,
                CellKind.Missing => 0,
                _ => -1,
            }) > 0;
    }

    private string NameOf(int column) => HeaderCells?.ElementAtOrDefault(column) is { Length: > 0 } name ? name : $"column{column + 1}";

    private string Opening()
    {
        char[] buffer = new char[SampleCharacters];
        return new string(buffer, 0, _text.ReadBlock(buffer));
    }

    private IEnumerable<Row> AllRows()
    {
        _text.BaseStream.Position = 0;
        _text.DiscardBufferedData();
        return Csv.Rows(_text, Separator, Path);
    }
}
