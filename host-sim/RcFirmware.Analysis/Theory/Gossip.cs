using RcFirmware.Core;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// The law of the thesis's matrix W: a product of independent exchanges. Each picks a link uniformly, and one of its
/// ends
/// averages with the other and with further neighbours, picked uniformly, until the group is full or none is left.
/// </summary>
public sealed class Gossip
{
    public const int MaxExchanges = 1_000_000;

    /// <param name="exchanges">In each slot. A fraction is the chance of one more.</param>
    /// <param name="loss">The chance that a frame is lost. An exchange that loses any frame changes nothing.</param>
    public Gossip(Topology topology, double exchanges, int groupSize = 2, double loss = 0)
    {
        string? problem = true switch
        {
            _ when topology.Nodes < 2 => "Gossip needs at least 2 nodes.",
            _ when exchanges is not (> 0 and <= MaxExchanges) =>
                $"The exchanges in a slot must be above 0 and at most {MaxExchanges:N0}, not {exchanges}.",
            _ when groupSize < 2 || groupSize > topology.Nodes =>
                $"A group that averages has 2 to {topology.Nodes} nodes here, not {groupSize}.",
            _ when loss is not (>= 0 and < 1) => $"The loss must be at least 0 and below 1, not {loss}.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException(problem);
        }

        topology.RequireConnected();
        (Topology, Exchanges, GroupSize, Loss) = (topology, exchanges, groupSize, loss);
    }

    public Topology Topology { get; }

    public double Exchanges { get; }

    public int GroupSize { get; }

    public double Loss { get; }

    /// <summary>The thesis's energy count: in a group of k, each node sends to the other k − 1.</summary>
    public double EnergyPerSlot =>
        Exchanges * Enumerable.Range(0, Topology.Nodes)
            .Sum(leader => ChanceToLead(leader) * Partners(leader) * (Partners(leader) + 1));

    /// <summary>The same count when every node sends to every other.</summary>
    public double EnergyPerSlotAllToAll => Topology.Nodes * (Topology.Nodes - 1.0);

    /// <summary>The same count when every node sends to a fusion centre.</summary>
    public double EnergyPerSlotFusionCentre => Topology.Nodes;

    internal int WholeExchanges => (int)Exchanges;

    internal double ChanceOfOneMore => Exchanges - WholeExchanges;

    internal double ChanceToLead(int node) => Topology.Neighbours(node).Length / (2.0 * Topology.Edges.Count);

    internal int Partners(int leader) => Math.Min(GroupSize - 1, Topology.Neighbours(leader).Length);

    /// <summary>One frame goes to each partner and one comes back.</summary>
    internal double ChanceToComplete(int leader) => Math.Pow(1 - Loss, 2 * Partners(leader));
}
