using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Theory;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Theory;

/// <summary>
/// What <c>theory</c> says about gossip, whatever the task. A single node has none, and is its own central detector.
/// </summary>
internal sealed class NetworkTheory
{
    private readonly NetworkPlan plan;
    private readonly Gossip? gossip;
    private readonly GossipSpectrum? spectrum;

    public NetworkTheory(NetworkPlan plan, double exchanges, int groupSize, int slots)
    {
        this.plan = plan;
        gossip = plan.Nodes > 1 ? new Gossip(plan.Topology, exchanges, groupSize, plan.Loss) : null;
        spectrum = gossip is null ? null : new GossipSpectrum(gossip);
        Slots = slots;
    }

    public int Nodes => plan.Nodes;

    public int Slots { get; }

    /// <summary>The matrix model's work in one slot, in nodes visited.</summary>
    public double WorkPerSlot => Nodes + (gossip?.Exchanges * gossip?.GroupSize ?? 0);

    public ConsensusBounds Bounds => new(Nodes, PerSlot);

    public MatrixModel Model => gossip is null ? MatrixModel.Central(1) : MatrixModel.RunningConsensus(gossip);

    private Lambdas PerSlot => spectrum?.PerSlot ?? default;

    public double[][]? MeanMatrix() => spectrum?.MeanMatrix();

    public void Describe(Sheet sheet)
    {
        Lambdas? exact = spectrum?.ExactPerSlot();
        sheet.Add("nodes", "Nodes", Nodes)
            .Add("topology", "Topology", plan.Topology.Name)
            .Add("links", "Links", plan.Topology.Edges.Count)
            .Add("exchanges", "Exchanges a slot, v", gossip?.Exchanges)
            .Add("groupSize", "Nodes in an exchange", gossip?.GroupSize)
            .Add("loss", "Frame loss", gossip?.Loss)
            .Add("lambdaU", "λ_U for a slot (ξ_U to the power v)", PerSlot.Upper)
            .Add("lambdaL", "λ_L for a slot (ξ_L to the power v)", PerSlot.Lower)
            .Add("lambdaUPerExchange", "ξ_U for one exchange", spectrum?.PerExchange.Upper)
            .Add("lambdaLPerExchange", "ξ_L for one exchange", spectrum?.PerExchange.Lower)
            .Add("lambdaUExact", "λ_U of the slot's product, exactly", exact?.Upper)
            .Add("lambdaLExact", "λ_L of the slot's product, exactly", exact?.Lower);
        if (gossip is null)
        {
            return;
        }

        sheet.Section("bounds", "Bounds at any node")
            .Add("slots", "After slots, n", Slots)
            .Add("gamma", "γ, variance over the central one", Bounds.Gamma(Slots))
            .Add("rho", "ρ, consensus coefficient", Bounds.Rho(Slots))
            .Add("rate", "Limit of n(γ − 1) and n(1 − ρ), at most", Bounds.Rate)
            .Add("squaredError", "Squared consensus error over Var t(x), at most", Bounds.SquaredError)
            .Add("c1", "C₁, the thesis's looser bound on it", Bounds.SquaredErrorC1)
            .Add("c2", "C₂, for the third moment", Bounds.CubedErrorC2);
        sheet.Section("energy", "Energy, in messages a slot")
            .Add("consensus", "Running consensus", gossip.EnergyPerSlot)
            .Add("allToAll", "Every node to every other", gossip.EnergyPerSlotAllToAll)
            .Add("fusionCentre", "Every node to a fusion centre", gossip.EnergyPerSlotFusionCentre);
    }
}
