using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace RcFirmware.Analysis.Plots;

/// <summary>A chart's numbers as a long table. A level has no x, and a mark no panel or y.</summary>
internal static class CsvChart
{
    public static void Write(Chart chart, TextWriter writer)
    {
        using var csv = new CsvWriter(writer, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" }, leaveOpen: true);
        void Row(params string[] cells)
        {
            Array.ForEach(cells, csv.WriteField);
            csv.NextRecord();
        }

        string X(double x) => chart.X.Scale == AxisScale.Time ? Time(x) : Number(x);

        Row("panel", "series", Text(chart.X.Title), "value");
        foreach (Panel panel in chart.Panels)
        {
            foreach (Curve curve in panel.Curves)
            {
                for (int point = 0; point < curve.X.Count; point++)
                {
                    Row(Text(panel.Y.Title), Text(curve.Name), X(curve.X[point]), Number(curve.Y[point]));
                }
            }

            panel.Levels.ForEach(level => Row(Text(panel.Y.Title), Text(level.Label), "", Number(level.Y)));
        }

        chart.Marks.ForEach(mark => Row("", Text(mark.Label), X(mark.X), ""));
    }

    // A spreadsheet would run such a cell as a formula. CsvHelper's own guard would also spoil negative numbers.
    private static string Text(string text) => text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? $"'{text}" : text;

    private static string Number(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "";

    private static string Time(double unixSeconds) =>
        DateTime.UnixEpoch.AddMilliseconds(Math.Round(unixSeconds * 1000)).ToString("yyyy-MM-ddTHH:mm:ss.FFFZ", CultureInfo.InvariantCulture);
}
