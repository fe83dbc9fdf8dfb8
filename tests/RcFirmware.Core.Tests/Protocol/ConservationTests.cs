using CsCheck;
using RcFirmware.Core.Numerics;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Protocol;

/// <summary>States plus amounts in flight equal inputs, to the last bit. The inputs are added up here, not asked of the nodes.</summary>
public class ConservationTests
{
    private static readonly Gen<(int Seed, int Nodes, string Topology, double Loss, double Duplication, double DelaySlots)> Links =
        Gen.Select(Gen.Int, Gen.Int[2, 8], Gen.OneOfConst("complete", "line", "grid"), Gen.Double[0, 1], Gen.Double[0, 1], Gen.Double[0, 6]);

    [Fact]
    public void The_estimates_sum_and_count_are_conserved_under_any_loss_duplication_and_reordering() => Links.Sample(
        links =>
        {
            SimulatedNetwork network = Break("task = estimate; sigma = 1e6", links);
            var rng = new Rng(links.Seed);
            bool[] primed = new bool[links.Nodes];
            (long sum, long count) = (0, 0);
            Sensor sensor = (node, _) =>
            {
                // Whole 65,536ths, which the node holds exactly. It discards its first reading.
                long units = rng.Below(1 << 30) - (1 << 29);
                (sum, count) = primed[node] ? (sum + units, count + (1 << 28)) : (sum, count);
                primed[node] = true;
                return units / 65536.0;
            };
            for (int slot = 0; slot < 200; slot++)
            {
                network.Step(sensor);
                Assert.Equal([sum, count], [Held(network, 0) + InFlight(network, 0), Held(network, 1) + InFlight(network, 1)]);
            }

            // Once frames get through again, everything in flight lands.
            (network.Air.Loss, network.Air.MaxDelaySlots) = (0, 0);
            network.Run(300, Bench.Silent);
            Assert.Equal([sum, count], [Held(network, 0), Held(network, 1)]);
        },
        iter: 100,
        seed: "0N0XIzNsQ0O2",
        threads: 1);

    [Fact]
    public void Pages_sum_is_conserved_once_the_floor_is_accounted_for() => Links.Sample(
        links =>
        {
            // Under the thesis's rule all of the fresh lane settles, so the floor's gift can be worked out from outside.
            SimulatedNetwork network = Break("mean = 0; shift = 1; direction = up; rule = thesis", links with { Loss = links.Topology == "complete" ? links.Loss / 2 : links.Loss / 4 });
            var rng = new Rng(links.Seed);
            (long inputs, long floor) = (0, 0);
            Sensor sensor = (index, _) =>
            {
                Node node = network.Boards[index].Node;
                double z = (rng.Below(1024) - 512) / 128.0;
                inputs += (long)((z - 0.5) * links.Nodes * Fixed.One);
                floor += Math.Max(0, -node.Lanes().Sum());
                return z;
            };

            // A roll call that wrongly gives a node up for dead rescales the sums on purpose, which ends the comparison.
            for (int slot = 0; slot < 200; slot++)
            {
                network.Step(sensor);
                if (network.Running().Any(node => node.Weight != links.Nodes))
                {
                    Assert.True(slot > 30, "The network fell apart too soon to be checked.");
                    break;
                }

                Assert.Equal(inputs + floor, Held(network, 0) + Held(network, 1) + InFlight(network, 0) + InFlight(network, 1));
            }

            Assert.True(floor > 0);
        },
        iter: 100,
        seed: "0N0XIzNsQ0O2",
        threads: 1);

    private static SimulatedNetwork Break(string settings, (int Seed, int Nodes, string Topology, double Loss, double Duplication, double DelaySlots) links)
    {
        SimulatedNetwork network = Bench.Plan(settings, links.Nodes, links.Topology, loss: 0).Formed(links.Seed);
        network.Run(40, Bench.Silent);
        (network.Air.Loss, network.Air.Duplication, network.Air.MaxDelaySlots) = (links.Loss, links.Duplication, links.DelaySlots);
        return network;
    }

    private static long Held(SimulatedNetwork network, int lane) => network.Running().Sum(node => node.Lanes()[lane]);

    private static long InFlight(SimulatedNetwork network, int lane) => network.Running().Sum(giver => giver.Places()
        .Where(link => link.Id != 0)
        .Sum(link => giver.LedgerOf(link).Given()[lane] - network.Boards[link.Id - 1].Node.LedgerWith(giver.Settings.Id).Taken()[lane]));
}
