using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Tests.Evaluation;

public class GossipChoiceTests
{
    [Theory]
    [InlineData(2, 10)]
    [InlineData(4, 3)]
    [InlineData(10, 10)]
    [InlineData(17, 10)]
    [InlineData(30, 30)]
    public void A_node_sends_at_most_two_frames_a_second(int slotSeconds, int nodes)
    {
        const int Slots = 48;
        SettingsFile settings = GossipChoice.For(TimeSpan.FromSeconds(slotSeconds), nodes)
            .ApplyTo(SettingsFile.Empty.With("slot", $"{slotSeconds}s"));
        var plan = new NetworkPlan(settings, Topology.Parse("complete", nodes, 1));
        SimulatedNetwork network = new SimulatedNetwork(plan, 1).Form();
        long before = network.Air.FramesSent;

        network.Run(Slots, (_, _) => double.NaN);

        Assert.InRange((network.Air.FramesSent - before) / (double)(Slots * slotSeconds * nodes), 0.5, 2);
    }

    [Theory]
    [InlineData(1, 1, 0.25)]
    [InlineData(600, 16, 1)]
    public void A_second_keeps_the_defaults_and_minutes_take_the_most(int slotSeconds, int rate, double settling) =>
        Assert.Equal(new GossipChoice(rate, settling), GossipChoice.For(TimeSpan.FromSeconds(slotSeconds), 8));
}
