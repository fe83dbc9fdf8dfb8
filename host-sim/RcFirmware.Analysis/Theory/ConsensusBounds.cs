namespace RcFirmware.Analysis.Theory;

/// <summary>Whether a slot's sample is added before its gossip (chapters 2, 4 and 5) or after it (chapter 3).</summary>
public enum SlotOrder
{
    SampleThenGossip,
    GossipThenSample,
}

public readonly record struct Bounds(double Lower, double Upper);

/// <summary>The thesis's bounds on how far any node is from the central statistic.</summary>
public sealed class ConsensusBounds(int nodes, Lambdas perSlot, SlotOrder order = SlotOrder.SampleThenGossip)
{
    /// <summary>The limit of n times either error figure, at worst (eq:rate).</summary>
    public double Rate => nodes * Sum(perSlot.Upper, double.PositiveInfinity);

    /// <summary>
    /// C₁, which bounds the squared consensus error of a sum at any slot, in units of t(x)'s variance (eq:Varerr).
    /// </summary>
    public double SquaredErrorC1 => Math.Pow(nodes, 3) * Sum(perSlot.Upper, double.PositiveInfinity);

    /// <summary>The same error's tighter bound, which follows from that on γ (eq:conserr).</summary>
    public double SquaredError => nodes * (nodes - 1.0) * Sum(perSlot.Upper, double.PositiveInfinity);

    /// <summary>C₂, the weight of σ³ in the bound on the error's third absolute moment (eq:thirderr).</summary>
    public double CubedErrorC2
    {
        get
        {
            double gap = 1 - Math.Sqrt(perSlot.Upper);
            return Math.Pow(nodes, 4.5) / gap * ((perSlot.Upper / gap) + (1 / (1 - perSlot.Upper)));
        }
    }

    /// <summary>γ: a node's variance over the central estimator's (eq:claim1).</summary>
    public Bounds Gamma(double slots) =>
        new(1 + ((nodes - 1) * Psi(perSlot.Lower, slots)), 1 + ((nodes - 1) * Psi(perSlot.Upper, slots)));

    /// <summary>ρ: the consensus coefficient of two nodes (eq:claim2, with the ψᵁ that its proof derives).</summary>
    public Bounds Rho(double slots) => new(
        Math.Max(-1, 1 - (nodes * Psi(perSlot.Upper, slots) / Gamma(slots).Lower)),
        1 - (nodes * Psi(perSlot.Lower, slots) / Gamma(slots).Upper));

    private double Psi(double lambda, double slots) => Sum(lambda, slots) / slots;

    private double Sum(double lambda, double slots) =>
        (order == SlotOrder.SampleThenGossip ? lambda : 1) * (1 - Math.Pow(lambda, slots)) / (1 - lambda);
}
