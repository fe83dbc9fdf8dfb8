using RcFirmware.Core.Membership;
using RcFirmware.Core.Wire;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Protocol;

public class LinkTests
{
    private const string Sprt = "task = sprt; margin = 100";

    [Fact]
    public void A_link_gone_one_way_swallows_half_the_difference_once_and_four_transfers_at_most()
    {
        (SimulatedNetwork network, Node giver, Link link) = Pair();
        byte delivered = network.Boards[1].Node.LedgerWith(1).TransfersSeen;
        giver.Lanes()[0] = 1000;

        network.Air.Blocks = (from, _) => from == 0;
        network.Run(10, Bench.Silent);

        Assert.Equal((500L, (byte)4), (giver.Lanes()[0], (byte)(giver.LedgerOf(link).Transfers - delivered)));
    }

    [Fact]
    public void Two_ends_that_disagree_about_their_session_shake_hands_again()
    {
        (SimulatedNetwork network, Node giver, Link link) = Pair();
        link.Session++;
        giver.Lanes()[0] = 1000;

        network.RunUntil(() => network.Boards[1].Node.Lanes()[0] > 0, Bench.Silent, 100, "gossip to resume");
    }

    [Fact]
    public void Requests_wait_for_slow_replies()
    {
        SimulatedNetwork network = (Bench.Plan(Sprt, loss: 0) with { DelayMs = 2000 }).Formed();
        int requests = 0;
        network.Air.Tap = (_, frame) => requests += frame[Frame.Kind] == (int)FrameKind.Request ? 1 : 0;

        network.Run(400, Bench.Silent);

        // A reply takes four slots on average.
        Assert.InRange(10 * 400.0 / requests, 3, 6);
    }

    [Fact]
    public void Evidence_that_cannot_be_spread_waits_to_settle()
    {
        (SimulatedNetwork network, Node node, _) = Pair();
        network.Air.Blocks = (_, _) => true;
        network.Run(12, Bench.Silent);
        node.Lanes()[1] = 6400;

        node.Slot(double.NaN);

        // A sixteenth of the usual quarter.
        Assert.Equal([100, 6300], node.Lanes());
    }

    private static (SimulatedNetwork Network, Node First, Link ItsLink) Pair()
    {
        SimulatedNetwork network = (Bench.Plan(Sprt, 2, loss: 0) with { DelayMs = 0 }).Formed();
        network.Run(20, Bench.Silent);
        return (network, network.Boards[0].Node, network.Boards[0].Node.Links.Find(2));
    }
}
