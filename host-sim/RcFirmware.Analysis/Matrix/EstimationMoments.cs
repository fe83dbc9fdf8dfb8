using System.Runtime.Intrinsics;

namespace RcFirmware.Analysis.Matrix;

/// <summary>Estimation of the mean of unit-variance readings, after some slots.</summary>
/// <param name="Mse">The mean over nodes.</param>
/// <param name="ExcessVariance">γ − 1 (eq:gamma), the mean over nodes.</param>
/// <param name="Rho">ρ (eq:rho), the mean over links; NaN without links.</param>
public sealed record EstimationResult(int Slots, Measured Mse, Measured ExcessVariance, double Rho);

/// <summary>
/// Second moments of the nodes' estimates at one slot. A node's distance from the central estimate is uncorrelated with
/// that estimate, so γ − 1 is measured from the distance alone, with far less noise than from the covariance.
/// </summary>
internal sealed class EstimationMoments(MatrixModel model, int slots)
{
    private readonly double[] nodeExcess = new double[model.Nodes];
    private readonly double[] linkSpread = new double[model.Links.Count];
    private Tally mse;
    private Tally excess;

    public static EstimationResult Combine(MatrixModel model, int slots, EstimationMoments[] blocks)
    {
        double Gamma(int node) => 1 + (blocks.Sum(block => block.nodeExcess[node]) / model.Trials);
        double Rho((int A, int B) link, int index) =>
            1 - (blocks.Sum(block => block.linkSpread[index]) / model.Trials / (Gamma(link.A) + Gamma(link.B)));

        return new(
            slots,
            Tally.Of(blocks.Select(block => block.mse)),
            Tally.Of(blocks.Select(block => block.excess)),
            model.Links.Select(Rho).DefaultIfEmpty(double.NaN).Average());
    }

    /// <summary>Adds the first <paramref name="lanes"/> trials of the sums that the nodes hold.</summary>
    public void Add(Vector512<float>[] sums, int lanes)
    {
        // In units of the central estimator's deviation.
        double samples = (double)slots * model.Nodes;
        double scale = Math.Sqrt(samples) / slots / model.Gain;
        for (int lane = 0; lane < lanes; lane++)
        {
            double[] estimates = [.. sums.Select(sum => sum[lane] * scale)];
            double central = estimates.Average();
            mse += estimates.Average(estimate => estimate * estimate) / samples;
            excess += estimates.Average(estimate => (estimate - central) * (estimate - central));
            for (int node = 0; node < estimates.Length; node++)
            {
                nodeExcess[node] += double.Pow(estimates[node] - central, 2);
            }

            for (int link = 0; link < linkSpread.Length; link++)
            {
                double gap = estimates[model.Links[link].A] - estimates[model.Links[link].B];
                linkSpread[link] += gap * gap;
            }
        }
    }
}
