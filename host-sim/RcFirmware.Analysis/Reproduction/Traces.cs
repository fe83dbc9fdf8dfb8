using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>
/// One run of every node beside the central detector, on the same readings, each up to its first crossing.
/// </summary>
internal static class Traces
{
    public static void Draw(
        Chart chart, Panel panel, Gossip gossip, Bounds thresholds, Func<MatrixModel, double[][]> trace)
    {
        double[] UntilCrossing(double[] values) =>
            Array.FindIndex(
                values, value => value <= thresholds.Lower || value >= thresholds.Upper) is >= 0 and int last
                ? values[..(last + 1)]
                : values;

        static double[] Slots(double[] values) => Enumerable.Range(1, values.Length).Map(slot => slot);

        double[] central = trace(MatrixModel.Central(gossip.Topology.Nodes))[0];
        Panel errors = chart.AddPanel(new("Node minus central"));
        foreach ((int node, double[] values)
            in trace(MatrixModel.RunningConsensus(gossip)).Select(UntilCrossing).Index())
        {
            panel.Line($"node {node + 1}", Slots(values), values, node);
            errors.Line(
                $"node {node + 1}", Slots(values), values.Zip(central).Map(pair => pair.First - pair.Second), node);
        }

        panel.Line("central", Slots(UntilCrossing(central)), UntilCrossing(central), Chart.Black);
    }
}
