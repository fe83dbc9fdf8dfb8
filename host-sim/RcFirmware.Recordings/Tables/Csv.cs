using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using RcFirmware.Core;

namespace RcFirmware.Recordings.Tables;

/// <summary>Splits text into rows, and finds what separates their cells.</summary>
internal static class Csv
{
    public const string Spaces = " ";

    /// <summary>For a single column: a character that no text holds.</summary>
    public const string NoSeparator = "\x1f";

    private const int RowsJudged = 100;

    // The earlier wins a tie: a comma or a space can be part of a cell, a tab or a semicolon seldom is.
    private static readonly string[] Separators = ["\t", ";", "|", ",", Spaces];

    /// <summary>The separator that leaves the most numbers and times whole.</summary>
    public static string FindSeparator(string sample, string path)
    {
        string[] present = [.. Separators.Where(separator => sample.Contains(separator, StringComparison.Ordinal)), NoSeparator];
        return present.MaxBy(separator => Rows(new StringReader(sample), separator, path, lenient: true)
            .Where(row => !row.IsComment).TakeLast(RowsJudged).Sum(row => row.Cells.Sum(Score)))!;
    }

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
                throw new InputException($"{path} line {line} has more than the limit of {RecordingLimits.Columns} columns.");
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
                $"{path} line {line}: a cell is longer than the limit of {RecordingLimits.CellLength} characters. Is a quotation mark left open?");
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

    private static int Score(string cell) => Cell.KindOf(cell) switch
    {
        CellKind.Missing => 0,
        CellKind.Text => cell.AsSpan().ContainsAny("\t;|,") ? -1 : 0,
        _ => 1,
    };
}
