using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Protocol;

public class ExchangeRateTests
{
    // Its thresholds are out of reach, so the sums only wander.
    private const string Sprt = "task = sprt; shift = 0.01; margin = 100";

    [Theory]
    [InlineData(30, 16, 1, 10)]
    [InlineData(30, 8, 8, 10)]
    [InlineData(30, 4, 4, 300)]
    [InlineData(30, 16, 16, 300)]
    [InlineData(2, 16, 16, 10)]
    public void More_exchanges_leave_the_nodes_no_further_apart(int nodes, int firstNodesRate, int othersRate, int delayMs) =>
        Assert.InRange(MeanSpread(nodes, firstNodesRate, othersRate, delayMs), 0, 1.1 * MeanSpread(nodes, 1, 1, delayMs));

    [Fact]
    public void More_exchanges_do_not_slow_detection()
    {
        // The change adds 1.25 a slot, so it takes 20 slots to reach the threshold and 7 to settle.
        SimulatedNetwork network = Bench.Plan(Bench.Page + "; exchange-rate = 16").Formed();
        network.Run(500, network.Noise());

        network.RunUntil(network.AllAlarmed, (_, time) => 0.5 + (1e-6 * time), 32);
    }

    private static double MeanSpread(int nodes, int firstNodesRate, int othersRate, int delayMs)
    {
        var network = new SimulatedNetwork(Bench.Plan($"{Sprt}; exchange-rate = {othersRate}", nodes, loss: 0.05) with { DelayMs = delayMs }, 1);
        network.Boards[0].Reboot(new NodeSettings(Bench.File($"{Sprt}; exchange-rate = {firstNodesRate}; node-id = 1; key = none")));
        Sensor quiet = network.Form().Noise();
        return Enumerable.Range(0, 400).Average(_ =>
        {
            network.Step(quiet);
            (double top, double bottom) = network.Spread();
            return top - bottom;
        });
    }
}
