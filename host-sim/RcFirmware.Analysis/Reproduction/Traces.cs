using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>One run of every node beside the central detector, on the same readings, each up to its first crossing.</summary>
internal static class Traces
{
    public static void Draw(Panel panel, Gossip gossip, Bounds thresholds, Func<MatrixModel, double[][]> trace)
    {
        double[] UntilCrossing(double[] values) =>
            Array.FindIndex(values, value => value <= thresholds.Lower || value >= thresholds.Upper) is >= 0 and int last ? values[..(last + 1)] : values;

        static double[] Slots(double[] values) => Enumerable.Range(1, values.Length).Map(slot => slot);

        foreach ((int node, double[] values) in trace(MatrixModel.RunningConsensus(gossip)).Select(UntilCrossing).Index())
        {
            panel.Dashed($"node {node + 1}", Slots(values), values, node);
        }

        double[] central = UntilCrossing(trace(MatrixModel.Central(gossip.Topology.Nodes))[0]);
        panel.Line("central", Slots(central), central, Chart.Black);
    }
}
