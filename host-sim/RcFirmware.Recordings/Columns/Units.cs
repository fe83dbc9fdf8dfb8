using System.Text.RegularExpressions;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Slots;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Columns;

/// <summary>Readings keep the file's unit. Boards report °C and hPa, so the user must hear of any other.</summary>
internal static partial class Units
{
    public static void WarnOfForeign(
        Table table,
        IEnumerable<(int Column, NumberFormat Numbers)> columns,
        List<Series> chosen,
        List<string> warnings)
    {
        HashSet<string> read = [.. chosen.Select(series => series.Column)];
        foreach ((int column, NumberFormat numbers) in columns.Where(each => read.Contains(table.Columns[each.Column])))
        {
            IEnumerable<string> statements = table.HeadingsOf(column).Append($"({numbers.Unit})");
            if (statements.Select(text => Foreign().Match(text)).FirstOrDefault(unit => unit.Success) is { } unit)
            {
                warnings.Add($"{table.Path}: '{table.Columns[column]}' is in {unit.Value}, "
                    + "and so is every sigma and change that goes with it. "
                    + "Boards measure in °C and hPa.");
                return;
            }
        }
    }

    [GeneratedRegex(
        @"[°º*] ?F\b|℉|(?i:fahrenheit|\bdeg ?F\b)|(?<=[(\[])[FK](?=[)\]])|\b(k?Pa|inHg|mmHg)\b",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Foreign();
}
