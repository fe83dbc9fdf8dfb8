using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;

namespace RcFirmware.Analysis.Theory;

/// <summary>Noise that is N(0, σ₁²) with chance <paramref name="Weight"/>, and otherwise N(0, σ₂²).</summary>
public sealed record GaussianMixture(double Weight, double Sigma1, double Sigma2)
{
    /// <summary>The mixture of the thesis's example.</summary>
    public static GaussianMixture Thesis { get; } = new(0.3, 1, 5);

    public double Variance => (Weight * Sigma1 * Sigma1) + ((1 - Weight) * Sigma2 * Sigma2);

    /// <summary>I(0), for a shift of the mean.</summary>
    public double FisherInformation => Mean(x => Score(x) * Score(x));

    /// <summary>The locally optimum t(x): the log-likelihood's slope in the shift, at 0.</summary>
    public double Score(double x)
    {
        double first = 1 / (1 + Math.Exp(LogOddsOfSecond(x)));
        return x * ((first / (Sigma1 * Sigma1)) + ((1 - first) / (Sigma2 * Sigma2)));
    }

    /// <summary>One sensor's (μ′/σ)² for any statistic. No statistic beats <see cref="FisherInformation"/>.</summary>
    public double SquaredEfficacy(Func<double, double> statistic) =>
        Math.Pow(Mean(x => statistic(x) * Score(x)), 2) / VarianceOf(statistic);

    /// <summary>
    /// The moments of shift·(score − η), which the locally optimum test sums in place of a log-likelihood ratio
    /// (eq:decseq).
    /// </summary>
    public StepMoments ScoreMoments(double shift)
    {
        double drift = shift * Mean(x => Score(x + shift)) / 2;
        return new(-drift, shift * shift * FisherInformation, drift, shift * shift * VarianceOf(x => Score(x + shift)));
    }

    /// <summary>The log of the odds that a reading came from the second component.</summary>
    internal double LogOddsOfSecond(double x) =>
        Math.Log((1 - Weight) * Sigma1 / (Weight * Sigma2))
        + (x * x / 2 * ((1 / (Sigma1 * Sigma1)) - (1 / (Sigma2 * Sigma2))));

    private static double MeanUnderNormal(Func<double, double> f, double sigma) =>
        NewtonCotesTrapeziumRule.IntegrateComposite(z => f(sigma * z) * Normal.PDF(0, 1, z), -10, 10, 4000);

    private double Mean(Func<double, double> f) =>
        (Weight * MeanUnderNormal(f, Sigma1)) + ((1 - Weight) * MeanUnderNormal(f, Sigma2));

    private double VarianceOf(Func<double, double> f) => Mean(x => f(x) * f(x)) - Math.Pow(Mean(f), 2);
}
