using RcFirmware.Desktop.Files;

namespace RcFirmware.Analysis.Plots;

/// <summary>Panels stacked over one x axis, with one legend. All text is shown as it is written.</summary>
public sealed class Chart(string title, ChartAxis x)
{
    /// <summary>The last colour of the palette.</summary>
    public const int Black = 6;

    internal string Title => title;

    internal ChartAxis X => x;

    internal List<Panel> Panels { get; } = [];

    internal List<(string Label, double X)> Marks { get; } = [];

    /// <summary>Adds a panel below the others.</summary>
    public Panel AddPanel(ChartAxis y)
    {
        Panels.Add(new Panel(y));
        return Panels[^1];
    }

    /// <summary>Draws a vertical line through every panel. Marks with one label share a legend entry.</summary>
    public void Mark(string label, double at) => Marks.Add((label, at));

    public string ToSvg() => SvgChart.Draw(this);

    public OutputFile SvgFile(string path) => new(path, ToSvg()) { Comments = CommentStyle.Markup };

    /// <summary>Every point, unthinned, as rows of <c>panel, series, x, value</c>.</summary>
    public OutputFile CsvFile(string path) => new(path, CsvChart.Lines(this));
}
