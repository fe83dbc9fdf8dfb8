using System.Diagnostics;
using System.Runtime.Intrinsics;
using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Theory;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Benchmarks.Matrix;

/// <summary>Rivals are timed in turn for several rounds, and each keeps its best, so that a busy moment hurts neither.</summary>
internal sealed class MatrixBenchmark : IBenchmark
{
    private static readonly GaussianChange Change = GaussianChange.OfVariance(1.032);

    public string Name => "matrix";

    public string Summary =>
        "The matrix model against NumPy, on two threads, and on ten times the nodes. Takes the rounds (4).";

    public async Task<bool> RunAsync(string[] arguments)
    {
        Console.WriteLine($"{Environment.ProcessorCount} cores, 512-bit vectors: {(Vector512.IsHardwareAccelerated ? "yes" : "no")}");
        int rounds = int.Parse(arguments.ElementAtOrDefault(0) ?? "4", null);
        return await SpeedAsync(rounds) & Scaling(rounds);
    }

    private static async Task<bool> SpeedAsync(int rounds)
    {
        MatrixModel model = Model("complete", 10, exchanges: 5) with { Trials = 50_000 };
        (double numPy, double oneThread, double twoThreads) = (0, 0, 0);
        NumPyBaseline? baseline = null;
        for (int round = 0; round < rounds; round++)
        {
            baseline = await NumPyBaseline.RunAsync();
            numPy = Math.Max(numPy, baseline.NodeSlotsPerSecond);
            oneThread = Math.Max(oneThread, NodeSlotsPerSecond(model));
            twoThreads = Math.Max(twoThreads, NodeSlotsPerSecond(model with { Threads = 2 }));
        }

        Console.WriteLine($"Million node-slots/s: NumPy {numPy / 1e6:F0}, one thread {oneThread / 1e6:F0}, two threads {twoThreads / 1e6:F0}");
        Console.WriteLine($"Slots to a false alarm: NumPy {baseline!.FalseAlarmSlots:F0}, matrix model {model.PageFalseAlarmSlots(Change, NumPyBaseline.Threshold).Mean:F0}");
        return Target.Report("One thread against NumPy", oneThread / numPy, "at least 5", oneThread >= 5 * numPy)
            & Target.Report("Two threads against one", twoThreads / oneThread, "at least 1.7", twoThreads >= 1.7 * oneThread);
    }

    private static bool Scaling(int count)
    {
        (double Seconds, double Bytes)[][] rounds = [.. Enumerable.Range(0, count).Select(_ => new[] { GridCost(100), GridCost(1000) })];
        (double Seconds, double Bytes) Best(int size) => (rounds.Min(round => round[size].Seconds), rounds.Min(round => round[size].Bytes));

        (double time, double memory) = (Best(1).Seconds / Best(0).Seconds, Best(1).Bytes / Best(0).Bytes);
        Console.WriteLine($"Grid of 100 and 1,000: {Best(0).Seconds * 1e6:F2} and {Best(1).Seconds * 1e6:F2} µs a slot, {Best(0).Bytes / 1024:F0} and {Best(1).Bytes / 1024:F0} KiB allocated");
        return Target.Report("Time for ten times the nodes", time, "at most 13", time <= 13)
            & Target.Report("Memory for ten times the nodes", memory, "at most 13", memory <= 13);
    }

    private static MatrixModel Model(string topology, int nodes, int exchanges) =>
        MatrixModel.RunningConsensus(new Gossip(Topology.Parse(topology, nodes, seed: 1), exchanges)) with { Threads = 1 };

    // Only slots of counted trials are credited, not those of lanes that idle at the end of a block.
    private static double NodeSlotsPerSecond(MatrixModel model)
    {
        var clock = Stopwatch.StartNew();
        double slots = model.PageFalseAlarmSlots(Change, NumPyBaseline.Threshold).Mean * model.Trials;
        return slots * model.Nodes / clock.Elapsed.TotalSeconds;
    }

    /// <summary>Seconds for one trial's slot, with one exchange a node, and all bytes allocated, the topology's included.</summary>
    private static (double Seconds, double Bytes) GridCost(int nodes)
    {
        const int Trials = 32;
        int slots = 5_000_000 / nodes;
        long before = GC.GetTotalAllocatedBytes(precise: true);
        MatrixModel model = Model("grid", nodes, exchanges: nodes) with { Trials = Trials };
        var clock = Stopwatch.StartNew();
        model.FixedSample(Hypotheses.Of(Change), slots, threshold: 0);
        return (clock.Elapsed.TotalSeconds / (2.0 * Trials * slots), GC.GetTotalAllocatedBytes(precise: true) - before);
    }
}
