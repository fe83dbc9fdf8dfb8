using MathNet.Numerics.Distributions;
using RcFirmware.Analysis.Matrix;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>A measured value and its 95% confidence interval.</summary>
public readonly record struct Figure(double Value, double Low, double High)
{
    private const double Z = Measured.Z95;

    internal static Figure Mean(IEnumerable<Tally> chunks)
    {
        Measured measured = Tally.Of(chunks);
        return new(measured.Mean, measured.Mean - measured.Margin95, measured.Mean + measured.Margin95);
    }

    /// <summary>Wilson's interval, which holds for rare events too.</summary>
    internal static Figure Rate(double events, double trials)
    {
        double centre = (events + (Z * Z / 2)) / (trials + (Z * Z));
        double half = Z * Math.Sqrt((events * (trials - events) / trials) + (Z * Z / 4)) / (trials + (Z * Z));
        return new(events / trials, Math.Max(0, centre - half), Math.Min(1, centre + half));
    }

    /// <summary>The mean time between Poisson events. With none seen, only the lower limit is finite.</summary>
    internal static Figure Interval(double events, double time) => new(
        time / events,
        time / Gamma.InvCDF(events + 1, 1, 0.975),
        events > 0 ? time / Gamma.InvCDF(events, 1, 0.025) : double.PositiveInfinity);
}
