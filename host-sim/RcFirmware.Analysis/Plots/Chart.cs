using System.Text;

namespace RcFirmware.Analysis.Plots;

/// <summary>Panels stacked over one x axis, with one legend. All text is shown as it is written.</summary>
public sealed class Chart(string title, ChartAxis x)
{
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

    public void SaveSvg(string path) => Save(path, writer => writer.Write(ToSvg()));

    /// <summary>Writes every point, unthinned, as rows of <c>panel, series, x, y</c>.</summary>
    public void SaveCsv(string path) => Save(path, writer => CsvChart.Write(this, writer));

    // Written beside the file and then moved, so that a failure leaves the old one whole.
    private static void Save(string path, Action<TextWriter> write)
    {
        string draft = $"{path}.{Path.GetRandomFileName()}";
        var writer = new StreamWriter(draft, append: false, new UTF8Encoding());
        try
        {
            using (writer)
            {
                write(writer);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
