using RcFirmware.Core.Settings;
using RcFirmware.Core.Tests.Stations;
using RcFirmware.Core.Wire;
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

    // Each turn leaves about 1/e of the variance, so six leave a twentieth of the spread.
    [Fact]
    public void Exchanges_spread_over_a_slot_finish_the_average_within_it()
    {
        SimulatedNetwork network = Bench.Plan($"{Sprt}; exchange-rate = 8; settling = 0.001", loss: 0).Formed();
        long[] Fresh() => [.. network.Running().Select(node => node.Lanes()[1])];

        network.Boards[0].Node.Lanes()[1] += 1_000_000;
        network.Step(Bench.Silent);

        Assert.All(Fresh(), share => Assert.InRange(share, 85_000, 115_000));
    }

    // Were a whole slot's evidence to settle at once, half of these would be judged at nearly twice their size.
    [Fact]
    public void One_sensors_evidence_is_soon_judged_and_at_its_true_size()
    {
        SimulatedNetwork network = Bench.Plan($"{Sprt}; mean = 0; exchange-rate = 16; settling = 1").Formed();
        double evidence = network.Detection.Up.Evaluate(2);
        for (int trial = 0; trial < 50; trial++)
        {
            double before = network.Spread().Top;
            double Judged() => (network.Spread().Top - before) / evidence;
            network.Step((node, _) => node == trial % 10 ? 2 : double.NaN);
            double peak = Judged();
            network.Step(Bench.Silent);
            Assert.InRange(Judged(), 0.5, 1.5);
            Assert.InRange(peak, -0.1, 1.5);
            network.Run(8, Bench.Silent);
        }
    }

    [Fact]
    public void A_station_parts_its_slot_evenly_among_its_exchanges()
    {
        Site site = new Site(2, "exchange-rate=5").Join();
        List<long> times = [];
        for (int step = 0; step < 100; step++)
        {
            site.First.Sent.Clear();
            site.Run(0.05);
            times.AddRange(site.First.Sent.Where(sent => IsRequest(sent.Frame)).Select(_ => site.Broker.NowMs));
        }

        Assert.Equal(20, times.Count);
        Assert.All(times.Zip(times.Skip(1), (earlier, later) => later - earlier), gap => Assert.Equal(250, gap));
    }

    [Fact]
    public void Stations_that_start_together_take_their_readings_at_different_times()
    {
        Site site = new Site(5, "exchange-rate=4").Run(2);
        for (int step = 0; step < 20; step++)
        {
            int before = site.Boards.Sum(board => board.Reads);
            Assert.InRange(site.Run(0.05).Boards.Sum(board => board.Reads) - before, 0, 1);
        }
    }

    [Fact]
    public void A_host_that_takes_no_turns_still_gets_its_exchanges()
    {
        Site site = new Site(6, "exchange-rate=4").Join();
        site.First.Station.Node.Slot(0);
        site.First.Sent.Clear();

        site.First.Station.Node.Slot(0);

        Assert.Equal(4, site.First.Sent.Count(sent => IsRequest(sent.Frame)));
    }

    private static bool IsRequest(byte[] frame) => (FrameKind)frame[Frame.Kind] == FrameKind.Request;

    private static double MeanSpread(int nodes, int firstNodesRate, int othersRate, int delayMs)
    {
        var network = new SimulatedNetwork(Bench.Plan($"{Sprt}; exchange-rate = {othersRate}", nodes, loss: 0.05) with { DelayMs = delayMs }, 1);
        network.Boards[0].Reboot(new NodeSettings(Bench.File($"{Sprt}; exchange-rate = {firstNodesRate}; node-id = 1; key = none")));
        Sensor quiet = network.Form().Noise();
        return Enumerable.Range(0, 150).Average(_ =>
        {
            network.Step(quiet);

            // At one instant. The statistics are of each node's last slot, and so differ by what has come since.
            long[] sums = [.. network.Running().Select(node => node.Lanes()[0])];
            return (double)(sums.Max() - sums.Min());
        });
    }
}
