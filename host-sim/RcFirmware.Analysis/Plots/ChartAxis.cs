namespace RcFirmware.Analysis.Plots;

public enum AxisScale
{
    Linear,
    Log,

    /// <summary>Values are Unix seconds, shown as UTC.</summary>
    Time,
}

/// <summary>An axis. A limit left as NaN follows the data.</summary>
public sealed record ChartAxis(
    string Title, AxisScale Scale = AxisScale.Linear, double Minimum = double.NaN, double Maximum = double.NaN)
{
    /// <summary>The names of the rows, from the top. The last is at 1. Empty on an axis of numbers.</summary>
    internal IReadOnlyList<string> RowNames { get; private init; } = [];

    public static ChartAxis Rows(IReadOnlyList<string> names) =>
        new("", Minimum: 0.5, Maximum: names.Count + 0.5) { RowNames = names };
}
