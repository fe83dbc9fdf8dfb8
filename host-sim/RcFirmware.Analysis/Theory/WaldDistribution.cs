using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// The thesis's F_W: the inverse Gaussian law with mean 1, of a drifting walk's time to reach a barrier.
/// </summary>
internal sealed class WaldDistribution(double shape)
{
    // Sums and searches run over the logarithm of time, which suits every shape.
    private const double LogReach = 25;

    public double Cumulative(double x)
    {
        double near = (x - 1) * Math.Sqrt(shape / x);
        double far = (x + 1) * Math.Sqrt(shape / x);

        // Far out, e^(2·shape) overflows as Q underflows; Mills's ratio gives their product.
        double reflected = far < 25
            ? Math.Exp(2 * shape) * HypothesisTests.Q(far)
            : Normal.PDF(0, 1, near) / (far + (1 / (far + (2 / far))));
        return Math.Min(1, HypothesisTests.Q(-near) + reflected);
    }

    public double Quantile(double chance) =>
        double.IsNaN(shape)
            ? double.NaN
            : Math.Exp(Brent.FindRoot(log => Cumulative(Math.Exp(log)) - chance, -2 * LogReach, LogReach, 1e-10, 500));

    /// <summary>The mean of the least of several draws: the integral of eq:integral.</summary>
    public double MeanOfLeast(int draws) =>
        NewtonCotesTrapeziumRule.IntegrateComposite(
            log => Math.Exp(log) * Math.Pow(1 - Cumulative(Math.Exp(log)), draws), -LogReach, LogReach, 2500);
}
