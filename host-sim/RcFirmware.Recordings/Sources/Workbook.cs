using System.Globalization;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using RcFirmware.Core;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Sources;

/// <summary>One sheet of an Excel workbook.</summary>
internal sealed class Workbook : RowSource, IDisposable
{
    // Excel keeps a bare time of day as a time on its day zero, at the end of 1899.
    private static readonly DateTime FirstRealDay = new(1900, 1, 2);

    private readonly IExcelDataReader _reader;
    private readonly int _sheet;

    // The library asks for Windows-1252 whatever the file holds.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <param name="sheet">Null for the one with the most rows.</param>
    public Workbook(string path, Stream bytes, string? sheet, List<string> warnings)
        : base(path)
    {
        _reader = Guarded(() => ExcelReaderFactory.CreateReader(bytes, new() { LeaveOpen = true }));
        List<(string Name, int Rows)> sheets = [];
        do
        {
            sheets.Add((_reader.Name ?? "", Guarded(() => CountRows())));
        }
        while (Guarded(_reader.NextResult));

        string[] names = [.. sheets.Select(each => each.Name)];
        _sheet = sheet is null
            ? sheets.IndexOf(sheets.MaxBy(each => each.Rows))
            : Names.Find(names, sheet, path, "sheet");
        string[] others = [.. names.Where((_, index) => index != _sheet && sheets[index].Rows > 0)];
        if (sheet is null && others.Length > 0)
        {
            warnings.Add(
                $"{path}: the sheet '{names[_sheet]}' is read. --sheet chooses another: {Names.List(others)}.");
        }
    }

    /// <summary>Whether the file starts as .xlsx or .xls does. Leaves the stream at its start.</summary>
    public static bool IsOne(Stream bytes)
    {
        Span<byte> mark = stackalloc byte[4];
        bytes.ReadAtLeast(mark, mark.Length, throwOnEndOfStream: false);
        bytes.Position = 0;
        return mark is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];
    }

    public override IEnumerable<Row> Rows()
    {
        _reader.Reset();
        for (int sheet = 0; sheet < _sheet; sheet++)
        {
            _reader.NextResult();
        }

        for (int line = 1; Guarded(_reader.Read); line++)
        {
            var row = new Row(
                line, [.. Enumerable.Range(0, Math.Min(_reader.FieldCount, RecordingLimits.Columns + 1)).Select(Text)]);
            if (row.FilledWidth > RecordingLimits.Columns)
            {
                throw new InputException(
                    $"{Path} line {line} has more than the limit of {RecordingLimits.Columns} columns.");
            }

            if (row.FilledWidth > 0)
            {
                yield return row;
            }
        }
    }

    // Its numbers are ours to write, so 1.234 is never a thousand.
    public override RecordingOptions Refine(RecordingOptions options) =>
        options with { DecimalComma = options.DecimalComma ?? false };

    public void Dispose() => _reader.Dispose();

    private int CountRows()
    {
        int rows = 0;
        while (_reader.Read())
        {
            rows += Enumerable.Range(0, _reader.FieldCount).All(_reader.IsDBNull) ? 0 : 1;
        }

        return rows;
    }

    private string Text(int column) => _reader.GetValue(column) switch
    {
        null => "",
        DateTime time when time < FirstRealDay => $"{time:HH:mm:ss.FFF}",
        DateTime time => $"{time:yyyy-MM-dd HH:mm:ss.FFF}",
        TimeSpan time => $"{(int)time.TotalHours}:{time:mm\\:ss\\.fff}",
        object value => Convert.ToString(value, CultureInfo.InvariantCulture)!.Trim(),
    };

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidPasswordException)
        {
            throw new InputException($"{Path} is protected by a password. Save a copy without one.");
        }
        catch (Exception error) when (error is ExcelReaderException or InvalidDataException or XmlException
            or FormatException or ArgumentException or EndOfStreamException or OverflowException)
        {
            throw new InputException($"{Path} is not a text file, nor an Excel workbook that can be read. "
                + "Unpack an archive first, and save another spreadsheet as .xlsx or CSV.");
        }
    }
}
