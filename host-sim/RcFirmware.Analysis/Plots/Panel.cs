namespace RcFirmware.Analysis.Plots;

/// <summary>
/// One y axis of a <see cref="Chart"/> and its series, drawn in the order they are added. NaN leaves a gap.
/// Series with one name share a colour and a legend entry; <c>colour</c> picks from the palette instead, from 0.
/// </summary>
public sealed class Panel
{
    internal Panel(ChartAxis y) => Y = y;

    internal ChartAxis Y { get; }

    internal List<Curve> Curves { get; } = [];

    internal List<(string Label, double Y)> Levels { get; } = [];

    public Panel Line(string name, IReadOnlyList<double> x, IReadOnlyList<double> y, int? colour = null) =>
        Add(new(name, name, Stroke.Line, x, y, colour));

    public Panel Dashed(string name, IReadOnlyList<double> x, IReadOnlyList<double> y, int? colour = null) =>
        Add(new(name, name, Stroke.Dashed, x, y, colour));

    public Panel Markers(string name, IReadOnlyList<double> x, IReadOnlyList<double> y, int? colour = null) =>
        Add(new(name, name, Stroke.Markers, x, y, colour));

    /// <summary>A thin grey line. The legend names its <paramref name="family"/> once; the CSV names each member.</summary>
    public Panel Faint(string family, string name, IReadOnlyList<double> x, IReadOnlyList<double> y) =>
        Add(new(name, family, Stroke.Faint, x, y, null));

    /// <summary>A labelled horizontal line, such as a threshold. The axis grows to show it.</summary>
    public Panel Level(string label, double y)
    {
        Levels.Add((label, y));
        return this;
    }

    private Panel Add(Curve curve)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(curve.Y.Count, curve.X.Count);
        Curves.Add(curve);
        return this;
    }
}

internal enum Stroke
{
    Line,
    Dashed,
    Markers,
    Faint,
}

internal sealed record Curve(string Name, string Legend, Stroke Stroke, IReadOnlyList<double> X, IReadOnlyList<double> Y, int? Colour);
