using RcFirmware.Desktop.Text;

namespace RcFirmware.Analysis.Plots;

/// <summary>A chart's numbers as a long table. A level has no x, and a mark no panel or y.</summary>
internal static class CsvChart
{
    public static IEnumerable<string> Lines(Chart chart) => CsvText.Lines(["panel", "series", chart.X.Title, "value"], Rows(chart));

    private static IEnumerable<object?[]> Rows(Chart chart)
    {
        object X(double x) => chart.X.Scale == AxisScale.Time ? Durations.Iso(DateTime.UnixEpoch.AddMilliseconds(Math.Round(x * 1000))) : x;

        foreach (Panel panel in chart.Panels)
        {
            foreach (Curve curve in panel.Curves)
            {
                for (int point = 0; point < curve.X.Count; point++)
                {
                    yield return [panel.Y.Title, curve.Name, X(curve.X[point]), curve.Y[point]];
                }
            }

            foreach ((string label, double y) in panel.Levels)
            {
                yield return [panel.Y.Title, label, null, y];
            }
        }

        foreach ((string label, double x) in chart.Marks)
        {
            yield return [null, label, X(x), null];
        }
    }
}
