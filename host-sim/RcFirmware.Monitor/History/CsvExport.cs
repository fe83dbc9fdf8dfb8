using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace RcFirmware.Monitor.History;

/// <summary>History as CSV. Each method gives the number of rows below the header.</summary>
internal static class CsvExport
{
    /// <summary>The long table that <c>rcnet calibrate</c> reads.</summary>
    public static Task<long> ReadingsAsync(IEnumerable<StoredReading> readings, TextWriter output) =>
        WriteAsync(output, ["time", "node", "value"], readings.Select(reading => new object?[] { reading.Time, reading.Node, reading.Value }));

    public static Task<long> DecisionsAsync(IEnumerable<StoredDecision> decisions, TextWriter output) => WriteAsync(
        output,
        ["time", "network", "round", "decision", "direction", "first", "first_id", "statistic", "reports", "reported_by", "late", "id"],
        decisions.Select(decision => new object?[]
        {
            decision.Time, decision.Network, decision.Round, decision.Decision, decision.Direction, decision.First, decision.FirstId,
            decision.Statistic, decision.ReportedBy.Count, string.Join(" | ", decision.ReportedBy), decision.Late, decision.Id,
        }));

    private static async Task<long> WriteAsync(TextWriter output, object?[] header, IEnumerable<object?[]> rows)
    {
        // Where the decimal mark is a comma, a spreadsheet would split an unquoted name at a semicolon.
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",
            ShouldQuote = cell => ConfigurationFunctions.ShouldQuote(cell) || cell.Field.AsSpan().ContainsAny(";\t\r\n"),
        };
        await using var csv = new CsvWriter(output, format, leaveOpen: true);
        long lines = 0;
        foreach (object?[] row in rows.Prepend(header))
        {
            Array.ForEach(row, value => csv.WriteField(Cell(value)));
            await csv.NextRecordAsync();
            lines++;
        }

        return lines - 1;
    }

    // CsvHelper's own guard against formulas would put an apostrophe before negative numbers too.
    private static string? Cell(object? value) => value switch
    {
        string text when text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r' or '\n', ..] => "'" + text,
        DateTimeOffset time => MonitorJson.Iso(time),
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
