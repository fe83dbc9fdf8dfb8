using System.Diagnostics;
using RcFirmware.Benchmarks.Matrix;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Benchmarks;

/// <summary>The full simulator, with real nodes and frames and no authentication, on one core. Each rival keeps its best round.</summary>
internal sealed class NodesBenchmark : IBenchmark
{
    private const int Laps = 8;
    private const int NodeSlots = 1_000_000;
    private const string Example = "mean = 0\nmodel = variance\nsigma-ratio = 1.032\n";

    public string Name => "nodes";

    public string Summary =>
        "Real nodes in the simulator against NumPy, and on ten times the nodes. Takes the rounds (4).";

    public async Task<bool> RunAsync(string[] arguments)
    {
        NetworkPlan thesis = Plan("complete", 10, "rule = thesis\nexchange-rate = 0.5").With("threshold", NumPyBaseline.Threshold) with { Aligned = true };
        NetworkPlan field = Plan("complete", 10, "exchange-rate = 0.5").With("threshold", NumPyBaseline.Threshold) with { Loss = 0.2 };
        NetworkPlan[] plans = [thesis, field, Plan("grid", 25, "") with { Loss = 0.2 }, Plan("grid", 250, "") with { Loss = 0.2 }];
        SimulatedNetwork[] networks = [.. plans.Select(plan => new SimulatedNetwork(plan, seed: 1).Form())];
        double[] best = new double[plans.Length];
        double numPy = 0;
        int rounds = int.Parse(arguments.ElementAtOrDefault(0) ?? "4", null);
        for (int round = 0; round < rounds; round++)
        {
            numPy = Math.Max(numPy, (await NumPyBaseline.RunAsync()).NodeSlotsPerSecond);
            for (int lap = 0; lap < Laps; lap++)
            {
                best = [.. best.Zip(networks, (speed, network) => Math.Max(speed, NodeSlotsPerSecond(network)))];
            }
        }

        (double small, double large) = (BytesHeld(plans[2]), BytesHeld(plans[3]));
        double time = 10 * best[2] / best[3];
        Console.WriteLine($"Million node-slots/s: NumPy {numPy / 1e6:F1}, real nodes {best[0] / 1e6:F2}; with drifting clocks, delay and 20% loss {best[1] / 1e6:F2}");
        Console.WriteLine($"Grid of 25 and 250: {25e6 / best[2]:F1} and {250e6 / best[3]:F1} µs a slot, {small / 1024:F0} and {large / 1024:F0} KiB held");
        return Target.Report("Real nodes against NumPy", best[0] / numPy, "at least 0.12", best[0] >= 0.12 * numPy)
            & Target.Report("Time for ten times the nodes", time, "at most 13", time <= 13)
            & Target.Report("Memory for ten times the nodes", large / small, "at most 13", large <= 13 * small);
    }

    private static NetworkPlan Plan(string topology, int nodes, string settings) =>
        new(SettingsFile.Parse(Example + settings, "benchmark"), Topology.Parse(topology, nodes, seed: 1));

    private static double NodeSlotsPerSecond(SimulatedNetwork network)
    {
        var model = new ModelSensor(network.Detection, seed: (long)network.Time);
        var clock = Stopwatch.StartNew();
        network.Run(NodeSlots / network.Boards.Count, (_, _) => model.Draw(false));
        return NodeSlots / clock.Elapsed.TotalSeconds;
    }

    private static double BytesHeld(NetworkPlan plan)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        SimulatedNetwork network = new SimulatedNetwork(plan, seed: 1).Form();
        long held = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive(network);
        return held;
    }
}
