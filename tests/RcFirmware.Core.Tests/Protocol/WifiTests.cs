using RcFirmware.Core.Wire;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Protocol;

public class WifiTests
{
    private const string Sprt = "task = sprt; margin = 100";

    [Theory]
    [InlineData("broadcast", 3, 307.2)]
    [InlineData("broadcast", 1, 102.4)]
    [InlineData("unicast", 3, 102.4)]
    [InlineData("mqtt", 3, 102.4)]
    public void Frames_arrive_only_as_the_boards_wake(string link, int dtim, double periodMs)
    {
        NetworkPlan plan = Bench.Plan($"{Sprt}; link = {link}", 3) with { Radio = Radio.Wifi, DtimBeacons = dtim };
        SimulatedNetwork network = plan.Formed();

        // A reply leaves in the instant that its request arrives.
        List<double> periods = [];
        network.Air.Tap = (_, frame) =>
        {
            if (frame[Frame.Kind] == (int)FrameKind.Reply)
            {
                periods.Add(network.Time * 1000 / periodMs);
            }
        };
        network.Run(100, Bench.Silent);

        Assert.All(periods, period => Assert.Equal(Math.Round(period), period, 1e-6));
        Assert.Equal(3, periods.Select(period => Math.Round(period) % 3).Distinct().Count());
    }

    [Fact]
    public void A_board_keeps_six_frames_of_a_burst()
    {
        SimulatedNetwork network = (Bench.Plan(Sprt, 40, loss: 0) with { Radio = Radio.Wifi }).Formed();
        network.Air.BroadcastsAll = true;
        long before = Taken(network.Boards[0].Node);

        network.Run(1000, Bench.Silent);

        // Forty nodes fill nearly every burst.
        double perBurst = (Taken(network.Boards[0].Node) - before) / (1000 / 0.3072);
        Assert.InRange(perBurst, 5.7, 6.01);
    }

    // Twenty nodes send at least 30 frames a slot, of which 3.26 bursts of six hold 65% at most.
    [Theory]
    [InlineData("broadcast", 0.3, 0.65)]
    [InlineData("unicast", 0.99, 1.01)]
    public void Frames_for_others_crowd_a_board_out_only_where_they_are_broadcast(string link, double least, double most)
    {
        SimulatedNetwork network = (Bench.Plan($"{Sprt}; link = {link}", 20, loss: 0) with { Radio = Radio.Wifi }).Formed();
        int[] sent = new int[8];
        network.Air.Tap = (_, frame) => sent[frame[Frame.Kind]]++;

        network.Run(500, Bench.Silent);

        Assert.InRange((double)sent[(int)FrameKind.Reply] / sent[(int)FrameKind.Request], least, most);
    }

    [Fact]
    public void A_slow_board_drops_what_its_queue_cannot_hold_until_the_fault_ends()
    {
        SimulatedNetwork network = (Bench.Plan(Sprt, 20, loss: 0) with { Radio = Radio.Wifi, DtimBeacons = 1 }).Formed();
        var fault = Fault.Parse("slow:3@0+300", 20);
        long[] dropped = new long[2];
        for (int slot = 0; slot < 600; slot++)
        {
            fault.Apply(network, slot);
            network.Step(Bench.Silent);
            dropped[slot <= 300 ? 0 : 1] = network.Boards[2].FramesDropped;
        }

        Assert.True(dropped[0] > 0);
        Assert.Equal(dropped[0], dropped[1]);
        Assert.Equal(dropped[0], network.Boards.Sum(board => board.FramesDropped));
    }

    // Twelve slots are 39.06 of the access point's periods, so a routine beacon that comes last in its burst,
    // where every queue is full, does so for minutes. Nodes that sent no others took up to 183 slots to join.
    [Fact]
    public void Among_twenty_slow_boards_each_is_soon_counted_by_all()
    {
        for (int seed = 1; seed <= 20; seed++)
        {
            var network = new SimulatedNetwork(Bench.Plan(Bench.Page, 20, loss: 0.02) with { Radio = Radio.Wifi }, seed);
            Enumerable.Range(1, 20).ToList().ForEach(node => Fault.Parse($"slow:{node}@0", 20).Apply(network, 0));

            network.RunUntil(() => network.Running().All(node => node.LiveNodes == 20), Bench.Silent, 80, $"the boards of seed {seed}");
        }
    }

    private static long Taken(Node node) => Enum.GetValues<Verdict>().Sum(node.Frames);
}
