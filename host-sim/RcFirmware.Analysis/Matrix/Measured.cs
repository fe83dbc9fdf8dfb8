namespace RcFirmware.Analysis.Matrix;

/// <summary>A mean over independent trials.</summary>
public readonly record struct Measured(double Mean, double StandardError)
{
    /// <summary>The normal deviate of a 95% confidence interval.</summary>
    internal const double Z95 = 1.96;

    /// <summary>Half the width of the 95% confidence interval.</summary>
    public double Margin95 => Z95 * StandardError;

    public static Measured operator *(Measured measured, double scale) =>
        new(measured.Mean * scale, measured.StandardError * Math.Abs(scale));
}

/// <summary>Running sums that give a <see cref="Measured"/>.</summary>
internal readonly record struct Tally(long Count, double Sum, double SumOfSquares)
{
    public Measured Result =>
        new(Sum / Count, Math.Sqrt(Math.Max(0, SumOfSquares - (Sum * Sum / Count)) / (Count - 1) / Count));

    public static Tally operator +(Tally tally, double value) => tally + new Tally(1, value, value * value);

    public static Tally operator +(Tally a, Tally b) =>
        new(a.Count + b.Count, a.Sum + b.Sum, a.SumOfSquares + b.SumOfSquares);

    public static Measured Of(IEnumerable<Tally> blocks) => blocks.Aggregate((a, b) => a + b).Result;
}
