using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Theory;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>Chapter 3.</summary>
internal static class EstimationFigures
{
    private const int LastSlot = 100_000;
    private const string RingNote = "The ring as described has this value; its eigenvalues have a closed form.";

    private static readonly ChartAxis LogSlots = new("Slot n", AxisScale.Log);

    public static void Run(Study study)
    {
        (string Name, Topology Topology)[] graphs =
        [
            ("(a) complete, 15", Topology.Parse("complete", 15, 0)),
            ("(b) ring, 15", Topology.Parse("ring:2", 15, 0)),
            ("(c) dense, 30", Topology.Parse("geometric:0.33", 30, seed: 1091)),
            ("(d) sparse, 30", Topology.Parse("geometric:0.24", 30, seed: 82)),
        ];
        Network[] networks =
            [.. graphs.Select((graph, index) => Measure(study, graph.Name, graph.Topology, index / 4.0))];

        DrawEvolution(study);
        DrawBounds(study, networks);
        DrawErrors(study, networks);
        Compare(study, networks);
    }

    private static Network Measure(Study study, string name, Topology topology, double progress)
    {
        study.Progress(progress);
        var gossip = new Gossip(topology, exchanges: 1);
        Lambdas lambdas = new GossipSpectrum(gossip).PerSlot;
        MatrixModel model =
            study.Fresh(MatrixModel.RunningConsensus(gossip), trials: 1000) with { Order = SlotOrder.GossipThenSample };
        return new(
            name,
            lambdas,
            new ConsensusBounds(topology.Nodes, lambdas, model.Order),
            model.Estimate(Study.WholeLogSteps(1, LastSlot, 16)));
    }

    private static void DrawEvolution(Study study)
    {
        const int Nodes = 3;
        const int Slots = 100;
        double[] slots = Study.Steps(1, Slots, Slots);
        double[][] Estimates(MatrixModel model) =>
            [
                .. (model with { Seed = study.Seed })
                    .Trace(Hypotheses.PlainNoise, Slots, 0, floorAtZero: false)
                    .Select(sums => slots.Map(n => sums[(int)n - 1] / (n * Nodes))),
            ];

        Panel panel = study.Draw(
            "3.1",
            "estimates in a network of three",
            LogSlots,
            "One run with 10 pairwise exchanges a slot and a true mean of 0. "
            + "The logarithmic axis stands in for the thesis's zoom.")
            .AddPanel(new("Estimate"));
        MatrixModel running =
            MatrixModel.RunningConsensus(Study.Complete(Nodes, 10)) with { Order = SlotOrder.GossipThenSample };
        foreach ((int node, double[] estimate) in Estimates(running).Index())
        {
            panel.Dashed($"node {node + 1}", slots, estimate);
        }

        panel.Line("central", slots, Estimates(MatrixModel.Central(Nodes))[0], Chart.Black);
    }

    private static void DrawBounds(Study study, Network[] networks)
    {
        Chart chart = study.Draw("3.3", "bounds on γ and ρ", LogSlots,
            "Upper bounds are solid and lower bounds dashed; for (a) they coincide. Points are simulated, "
                + "with one exchange a slot. "
            + "The thesis's graphs (c) and (d) cannot be recovered. "
            + "Ours are random geometric graphs picked for eigenvalues near its (0.9964, 0.9426) and (0.9994, 0.9262): "
            + $"{string.Join(" and ", networks[2..].Select(network => $"({network.Lambdas.Upper:F4}, {network.Lambdas.Lower:F4})"))}.");
        Panel gamma = chart.AddPanel(new("Variance over central, γ", AxisScale.Log));
        Panel rho = chart.AddPanel(new("Consensus coefficient, ρ", Minimum: -1.05, Maximum: 1.05));
        foreach ((int colour, Network network) in networks.Index())
        {
            Plot(gamma, network, network.Name, colour, network.Bounds.Gamma, result => 1 + result.ExcessVariance.Mean);
            Plot(rho, network, network.Name, colour, network.Bounds.Rho, result => result.Rho);
        }
    }

    private static void DrawErrors(Study study, Network[] networks)
    {
        Chart chart = study.Draw(
            "3.4",
            "both errors fall as 1/n",
            LogSlots,
            "Upper bounds are solid, lower bounds dashed and points simulated. "
            + "γ is the mean over nodes and ρ the mean over links.");
        foreach (Network network in networks)
        {
            Panel panel = chart.AddPanel(new(network.Name, AxisScale.Log));
            Plot(
                panel,
                network,
                "γ − 1",
                0,
                n => new(network.Bounds.Gamma(n).Lower - 1, network.Bounds.Gamma(n).Upper - 1),
                result => result.ExcessVariance.Mean);
            Plot(
                panel,
                network,
                "1 − ρ",
                1,
                n => new(1 - network.Bounds.Rho(n).Upper, 1 - network.Bounds.Rho(n).Lower),
                result => 1 - result.Rho);
        }
    }

    private static void Plot(
        Panel panel,
        Network network,
        string name,
        int colour,
        Func<double, Bounds> bounds,
        Func<EstimationResult, double> simulated)
    {
        double[] slots = Study.LogSteps(1, LastSlot, 101);
        panel.Line($"{name}: upper", slots, slots.Map(n => bounds(n).Upper), colour)
            .Dashed($"{name}: lower", slots, slots.Map(n => bounds(n).Lower), colour)
            .Markers(
                $"{name}: simulated",
                network.Results.Map(result => result.Slots),
                network.Results.Map(simulated),
                colour);
    }

    private static void Compare(Study study, Network[] networks)
    {
        const double Rounding = 5e-5;
        study.Compare("3.4", "λ, complete graph of 15", 0.9286, networks[0].Lambdas.Upper, Rounding);
        study.Compare("3.4", "λ_U, ring of 15", 0.9868, networks[1].Lambdas.Upper, Rounding, RingNote);
        study.Compare("3.4", "λ_L, ring of 15", 0.8921, networks[1].Lambdas.Lower, Rounding, "As above.");

        Measured first = networks[0].Results[0].ExcessVariance;
        Measured last = networks[0].Results[^1].ExcessVariance;
        study.Compare("3.4", "γ at n = 1, complete graph, simulated", 15, 1 + first.Mean, 3 * first.StandardError);
        study.CompareRoughly(
            "3.3",
            "n(γ − 1) for large n, complete graph, simulated",
            networks[0].Bounds.Rate,
            last * LastSlot,
            "The thesis's rate writes M for M − 1.");
    }

    private sealed record Network(string Name, Lambdas Lambdas, ConsensusBounds Bounds, EstimationResult[] Results);
}
