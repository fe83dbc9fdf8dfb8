using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace RcFirmware.Desktop.Text;

/// <summary>The one place that writes CSV. Text stays text, even in a spreadsheet.</summary>
public static class CsvText
{
    /// <summary>
    /// A line for the header and for each row, with its ending. Null, NaN and infinity are empty cells.
    /// </summary>
    public static IEnumerable<string> Lines(object?[] header, IEnumerable<object?[]> rows)
    {
        // Where the decimal mark is a comma, a spreadsheet would split an unquoted name at a semicolon.
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",
            ShouldQuote = cell =>
                ConfigurationFunctions.ShouldQuote(cell) || cell.Field.AsSpan().ContainsAny(";\t\r\n"),
        };
        using var line = new StringWriter();
        using var csv = new CsvWriter(line, format);
        foreach (object?[] row in rows.Prepend(header))
        {
            Array.ForEach(row, value => csv.WriteField(Cell(value)));
            csv.NextRecord();
            yield return line.ToString();
            line.GetStringBuilder().Clear();
        }
    }

    // CsvHelper's own guard against formulas would put an apostrophe before negative numbers too.
    private static string? Cell(object? value) => value switch
    {
        string text when text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r' or '\n', ..] =>
            "'" + text,
        double number when !double.IsFinite(number) => "",
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
