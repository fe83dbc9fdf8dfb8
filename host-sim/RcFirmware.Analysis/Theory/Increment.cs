using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// The law of one slot's sum of log-likelihood ratios, as a monotonic function of a variable z whose density is smooth
/// and about one unit wide. Integrating over z avoids the pole in a chi-squared density.
/// </summary>
internal abstract class Increment
{
    private const double Reach = 30;

    public abstract double Deviation { get; }

    /// <summary>The range of z outside which the density is negligible.</summary>
    public abstract (double Low, double High) Support { get; }

    /// <summary>The value that the increment cannot pass, if there is one.</summary>
    public virtual double? Bound => null;

    public static Increment Of(GaussianChange design, GaussianChange actual, int sensors) => design.Quadratic switch
    {
        0 => new Gaussian(sensors * design.MeanOfRatio(actual), Math.Sqrt(sensors * design.VarianceOfRatio(actual))),
        _ when actual.Shift == 0 =>
            new ChiSquare(sensors * design.Constant, design.Quadratic * actual.SigmaRatio * actual.SigmaRatio, sensors),
        _ =>
            throw new ArgumentException(
                "A test for a change of variance has no exact run length under a shift of the mean.", nameof(actual)),
    };

    public abstract double Value(double z);

    public abstract double Inverse(double value);

    public abstract double Density(double z);

    public abstract double ChanceAbove(double value);

    public abstract double ChanceBelow(double value);

    private sealed class Gaussian(double mean, double deviation) : Increment
    {
        public override double Deviation => deviation;

        public override (double, double) Support => (-Reach, Reach);

        public override double Value(double z) => mean + (deviation * z);

        public override double Inverse(double value) => (value - mean) / deviation;

        public override double Density(double z) => Normal.PDF(0, 1, z);

        public override double ChanceAbove(double value) => Normal.CDF(0, 1, -Inverse(value));

        public override double ChanceBelow(double value) => Normal.CDF(0, 1, Inverse(value));
    }

    /// <summary>offset + scale·z², where z has the chi distribution.</summary>
    private sealed class ChiSquare(double offset, double scale, int degrees) : Increment
    {
        private readonly double logNormaliser = SpecialFunctions.GammaLn(degrees / 2.0)
            + (((degrees / 2.0) - 1) * Math.Log(2));

        public override double Deviation => Math.Abs(scale) * Math.Sqrt(2.0 * degrees);

        public override (double, double) Support =>
            (Math.Max(0, Math.Sqrt(degrees) - Reach), Math.Sqrt(degrees) + Reach);

        public override double? Bound => offset;

        public override double Value(double z) => offset + (scale * z * z);

        public override double Inverse(double value) => Math.Sqrt(Math.Max(0, (value - offset) / scale));

        public override double Density(double z) =>
            Math.Exp(((degrees - 1) * Math.Log(z)) - (z * z / 2) - logNormaliser);

        public override double ChanceAbove(double value) => Tail(value, upper: scale > 0);

        public override double ChanceBelow(double value) => Tail(value, upper: scale < 0);

        private double Tail(double value, bool upper)
        {
            double half = Math.Pow(Inverse(value), 2) / 2;
            return upper
                ? SpecialFunctions.GammaUpperRegularized(degrees / 2.0, half)
                : SpecialFunctions.GammaLowerRegularized(degrees / 2.0, half);
        }
    }
}
