using MathNet.Numerics.Statistics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Sensors that move together while all is quiet. Adding them up does not average that movement away.
/// </summary>
/// <param name="Correlation">
/// The mean over all pairs of sensors, of their movement in <paramref name="OverSlots"/>.
/// </param>
/// <param name="IndependentSensors">The number of independent sensors that would average as well.</param>
public sealed record CommonDrift(double Correlation, int OverSlots, double IndependentSensors)
{
    private const double WorthAWarning = 0.3;
    private const double StandardErrors = 3.5;

    private static readonly int[] Spans = [2, 8, 32, 128];

    /// <summary>The strongest over several spans of time; null if it is weak, or could be chance.</summary>
    internal static CommonDrift? Find(Survey quiet, SettingsFile settings, SensorScale[] scales)
    {
        int[] nodes = [.. Enumerable.Range(0, scales.Length).Where(node => scales[node].Varies)];
        float[][] scoresByNode = [.. nodes.Select(node =>
            ScoreTable.Of(quiet, node, Scales.SensorOf(Scales.ForNoise(settings), scales[node])).Rises)];
        return nodes.Length < 2 ? null : Spans.Select(Over).OfType<CommonDrift>().MaxBy(drift => drift.Correlation);

        CommonDrift? Over(int spanSlots)
        {
            // The variance of a sum of M standardised series is M + M(M − 1) times their mean correlation.
            double[] sum = new double[quiet.SlotCount / spanSlots];
            foreach (float[] scores in scoresByNode)
            {
                double[] moves = [.. scores.Chunk(spanSlots).Take(sum.Length)
                    .Select(span => (double)span.Where(float.IsFinite).Sum())];
                double deviation = Math.Max(moves.StandardDeviation(), double.Epsilon);
                for (int span = 0; span < sum.Length; span++)
                {
                    sum[span] += moves[span] / deviation;
                }
            }

            double inflation = sum.Variance() / nodes.Length;
            double correlation = (inflation - 1) / (nodes.Length - 1);
            double chance = StandardErrors / Math.Sqrt(sum.Length * nodes.Length * (nodes.Length - 1) / 2.0);
            return correlation > Math.Max(WorthAWarning, chance)
                ? new CommonDrift(correlation, spanSlots, nodes.Length / inflation)
                : null;
        }
    }
}
