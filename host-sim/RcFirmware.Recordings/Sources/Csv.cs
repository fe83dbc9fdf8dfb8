using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using RcFirmware.Core;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Sources;

/// <summary>Splits text into rows of cells.</summary>
internal static class Csv
{
    public const string Spaces = " ";

    /// <summary>For a single column: a character that no text holds.</summary>
    public const string NoSeparator = "\x1f";

    /// <param name="lenient">Apply no limits, because the separator is only being tried.</param>
    public static IEnumerable<Row> Rows(TextReader text, string separator, string path, bool lenient = false)
    {
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = separator == Spaces ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = separator == Spaces ? [] : [' '],
            MaxFieldSize = lenient ? 0 : RecordingLimits.CellLength,
            ExceptionMessagesContainRawData = false,
        };
        using var parser = new CsvParser(text, format, leaveOpen: true);
        for (int line = 1; Next(parser, path, line); line = parser.RawRow + 1)
        {
            if (!lenient && parser.Count > RecordingLimits.Columns)
            {
                throw new InputException(
                    $"{path} line {line} has more than the limit of {RecordingLimits.Columns} columns.");
            }

            var row = new Row(line, Cells(parser, separator));
            if (row.FilledWidth > 0)
            {
                yield return row;
            }
        }
    }

    private static bool Next(CsvParser parser, string path, int line)
    {
        try
        {
            return parser.Read();
        }
        catch (MaxFieldSizeException)
        {
            throw new InputException(
                $"{path} line {line}: a cell is longer than the limit of {RecordingLimits.CellLength} characters. "
                + "Is a quotation mark left open?");
        }
    }

    private static string[] Cells(CsvParser parser, string separator)
    {
        string[] cells = new string[parser.Count];
        for (int column = 0; column < cells.Length; column++)
        {
            // A logger that loses power leaves zero bytes; DOS ended files with Ctrl+Z; joined files keep their marks.
            cells[column] = parser[column].Trim().Trim('\0', '\x1a', '\ufeff');
        }

        return separator == Spaces ? Array.FindAll(cells, cell => cell.Length > 0) : cells;
    }
}
