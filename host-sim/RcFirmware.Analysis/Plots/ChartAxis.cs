namespace RcFirmware.Analysis.Plots;

public enum AxisScale
{
    Linear,
    Log,

    /// <summary>Values are Unix seconds, shown as UTC.</summary>
    Time,
}

/// <summary>An axis. A limit left as NaN follows the data.</summary>
public sealed record ChartAxis(string Title, AxisScale Scale = AxisScale.Linear, double Minimum = double.NaN, double Maximum = double.NaN);
