using RcFirmware.Core;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Tracing;

/// <summary>One run of a formed network on model sensors, with a change and faults at given slots.</summary>
/// <param name="Reach">How many nodes the change reaches, from the first.</param>
public sealed record Scenario(NetworkPlan Plan, int Slots, int ChangeAt, int ChangeSlots, int Reach, IReadOnlyList<Fault> Faults)
{
    private const double MaxPoints = 5e6;

    // Beyond a model sensor's range. Any possible reading that lasted would be a change, not a fault.
    private const double StuckReading = 1e7;

    public void RequireFeasible()
    {
        if ((double)Slots * Plan.Nodes > MaxPoints)
        {
            throw new InputException($"A run is limited to {MaxPoints:N0} node-slots, since every one is kept. "
                + "Use fewer --slots, or 'rcnet evaluate'.");
        }
    }

    public Trace Run(long seed)
    {
        RequireFeasible();
        SimulatedNetwork network = new SimulatedNetwork(Plan, seed).Form();
        var model = new ModelSensor(network.Detection, Rng.Split(seed, -1));
        var central = new CentralStatistic(network.Detection);
        var trace = new Trace(this, network);
        int slot = 0;
        network.Air.Blocks = Faults.Count == 0 ? null : (from, to) => Faults.Any(fault => fault.Blocks(from, to, slot));
        Sensor sensor = (node, _) =>
        {
            if (Faults.Any(fault => fault.Kind == FaultKind.Stuck && fault.Node == node + 1 && fault.IsActive(slot)))
            {
                return StuckReading;
            }

            double reading = model.Draw(node < Reach && slot >= ChangeAt && slot - ChangeAt < ChangeSlots);
            central.Add(reading);
            return reading;
        };
        for (; slot < Slots; slot++)
        {
            int decisions = network.Decisions.Count;
            foreach (Fault fault in Faults)
            {
                fault.Apply(network, slot);
            }

            network.Step(sensor);
            trace.Record(slot, central.Judge());
            if (network.Decisions.Count > decisions)
            {
                central.StartRound();
            }
        }

        return trace;
    }
}
