using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Theory;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>What the experiments share: how hard to work, and where their findings go.</summary>
internal sealed class Study(bool quick, int seed)
{
    private const double About = 0.1;
    private const int QuickDivisor = 40;
    private const int FewestTrials = 64;

    private int runs;

    public bool Quick => quick;

    public int Seed => seed;

    public List<Figure> Figures { get; } = [];

    public List<Comparison> Comparisons { get; } = [];

    /// <summary>Told what share of the current experiment is done.</summary>
    public Action<double> Progress { get; set; } = _ => { };

    public static Gossip Complete(int nodes, double exchanges, int groupSize = 2) =>
        new(Topology.Parse("complete", nodes, 0), exchanges, groupSize);

    /// <summary>Running consensus as the thesis judges it: at one node of a complete graph.</summary>
    public static MatrixModel OneNodeOf(Gossip gossip) => MatrixModel.RunningConsensus(gossip) with { WatchedNode = 0 };

    public static double[] Steps(double first, double last, int count) =>
        [.. Enumerable.Range(0, count).Select(step => double.Lerp(first, last, step / (count - 1.0)))];

    public static double[] LogSteps(double first, double last, int count) =>
        [.. Steps(Math.Log(first), Math.Log(last), count).Select(Math.Exp)];

    public static int[] WholeLogSteps(int first, int last, int count) =>
        [.. LogSteps(first, last, count).Select(value => (int)Math.Round(value)).Distinct()];

    /// <summary>
    /// The model with a seed of its own and the thesis's number of trials, or a quick run's share of them.
    /// </summary>
    public MatrixModel Fresh(MatrixModel model, int trials = 10_000) =>
        model with
        {
            Trials = Math.Max(FewestTrials, quick ? trials / QuickDivisor : trials),
            Seed = unchecked((seed * 7919) + runs++),
        };

    public Chart Draw(string number, string title, ChartAxis x, string caption)
    {
        Figures.Add(new(number, caption, new Chart($"Figure {number}: {title}", x)));
        return Figures[^1].Chart;
    }

    public void Compare(
        string section, string quantity, double thesis, double ours, double rounding, string? note = null) =>
        Comparisons.Add(new(section, quantity, thesis, ours, rounding, note));

    /// <summary>For a figure that the thesis gives as approximate.</summary>
    public void CompareRoughly(string section, string quantity, double thesis, Measured ours, string? note = null) =>
        Compare(section, quantity, thesis, ours.Mean, (About * thesis) + (3 * ours.StandardError), note);
}

internal static class Sequences
{
    public static double[] Map<T>(this IEnumerable<T> items, Func<T, double> value) => [.. items.Select(value)];
}
