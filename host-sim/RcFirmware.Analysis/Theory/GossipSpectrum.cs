using MathNet.Numerics.LinearAlgebra;
using RcFirmware.Core;

namespace RcFirmware.Analysis.Theory;

/// <summary>λ_U and λ_L: the second largest and the least eigenvalue of E[WᵀW].</summary>
public readonly record struct Lambdas(double Upper, double Lower);

/// <summary>How fast a <see cref="Gossip"/> mixes.</summary>
public sealed class GossipSpectrum
{
    public const int MaxNodes = 1000;

    private const double MostExactSteps = 2e8;

    private readonly Gossip gossip;
    private readonly Matrix<double> meanExchange;

    public GossipSpectrum(Gossip gossip)
    {
        if (gossip.Topology.Nodes > MaxNodes)
        {
            throw new InputException(
                $"Eigenvalues are computed for at most {MaxNodes:N0} nodes, not {gossip.Topology.Nodes:N0}.");
        }

        this.gossip = gossip;
        meanExchange = MeanExchange(gossip);

        // One exchange is symmetric and idempotent, so E[WᵀW] = E[W].
        PerExchange = Extremes(meanExchange);
    }

    public Lambdas PerExchange { get; }

    /// <summary>
    /// The thesis's ξᵛ. They enclose <see cref="ExactPerSlot"/>, and equal it for one exchange or a complete graph.
    /// </summary>
    public Lambdas PerSlot => new(OverSlot(PerExchange.Upper), OverSlot(PerExchange.Lower));

    /// <summary>E[W] for a whole slot, by rows.</summary>
    public double[][] MeanMatrix()
    {
        Matrix<double> whole = meanExchange.Power(gossip.WholeExchanges);
        return ((whole * (1 - gossip.ChanceOfOneMore)) + (whole * meanExchange * gossip.ChanceOfOneMore)).ToRowArrays();
    }

    /// <summary>
    /// The eigenvalues for the product of a slot's pairwise exchanges; null for larger groups, or where it would take
    /// long.
    /// </summary>
    public Lambdas? ExactPerSlot()
    {
        int nodes = gossip.Topology.Nodes;
        if (gossip.GroupSize > 2
            || (gossip.Exchanges + 1) * (nodes + 20) * (gossip.Topology.Edges.Count + nodes) > MostExactSteps)
        {
            return null;
        }

        double[][] moment = CreateMatrix.DenseIdentity<double>(nodes).ToRowArrays();
        for (int exchange = 0; exchange < gossip.Exchanges; exchange++)
        {
            moment = AfterExchange(moment, Math.Min(1, gossip.Exchanges - exchange));
        }

        return Extremes(CreateMatrix.DenseOfRowArrays(moment));
    }

    private static Lambdas Extremes(Matrix<double> matrix)
    {
        double[] rising =
            [.. matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => Math.Clamp(value.Real, 0, 1)).Order()];
        return new(rising[^2], rising[0]);
    }

    private static Matrix<double> MeanExchange(Gossip gossip)
    {
        int nodes = gossip.Topology.Nodes;
        double[][] mean = [.. Enumerable.Range(0, nodes).Select(_ => new double[nodes])];
        for (int leader = 0; leader < nodes; leader++)
        {
            // Two nodes give each other 1/size whenever both are in the group.
            int[] neighbours = gossip.Topology.Neighbours(leader);
            double partners = gossip.Partners(leader);
            double withLeader = gossip.ChanceToLead(leader) * gossip.ChanceToComplete(leader) / (partners + 1)
                * partners / neighbours.Length;
            double withEachOther = withLeader * (partners - 1) / (neighbours.Length - 1);
            foreach (int partner in neighbours)
            {
                mean[leader][partner] += withLeader;
                mean[partner][leader] += withLeader;
                foreach (int other in partners > 1 ? neighbours : [])
                {
                    mean[partner][other] += withEachOther;
                }
            }
        }

        for (int node = 0; node < nodes; node++)
        {
            mean[node][node] += 1 - mean[node].Sum();
        }

        return CreateMatrix.DenseOfRowArrays(mean);
    }

    private double OverSlot(double perExchange) =>
        Math.Pow(perExchange, gossip.WholeExchanges) * double.Lerp(1, perExchange, gossip.ChanceOfOneMore);

    /// <summary>E[W X W] for W = I − ddᵀ/2, where d is +1 and −1 at the ends of a link.</summary>
    private double[][] AfterExchange(double[][] x, double chanceToStart)
    {
        double[][] next = [.. x.Select(row => row.ToArray())];
        double chance = chanceToStart * gossip.ChanceToComplete(0) / gossip.Topology.Edges.Count;
        foreach ((int a, int b) in gossip.Topology.Edges)
        {
            double spread = (x[a][a] + x[b][b] - (2 * x[a][b])) / 8;
            for (int node = 0; node < x.Length; node++)
            {
                int side = Convert.ToInt32(node == a) - Convert.ToInt32(node == b);
                double moved = chance * (((x[a][node] - x[b][node]) / 2) - (side * spread));
                next[a][node] -= moved;
                next[node][a] -= moved;
                next[b][node] += moved;
                next[node][b] += moved;
            }
        }

        return next;
    }
}
