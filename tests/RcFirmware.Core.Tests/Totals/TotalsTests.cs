using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Tests.Faults;
using RcFirmware.Core.Tests.Stations;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Totals;

/// <summary>Whole networks under <c>rule = totals</c>.</summary>
public class TotalsTests
{
    internal const string Page = "rule = totals; mean = 0; shift = 0.5; direction = up; threshold = 25";

    private const string Estimate = "rule = totals; task = estimate; sigma = 10";

    [Theory]
    [InlineData("complete", 1)]
    [InlineData("line", 2)]
    [InlineData("grid", 3)]
    public void After_any_storm_every_node_holds_each_reading_exactly_once(string topology, int seed)
    {
        SimulatedNetwork network = Bench.Plan(Estimate, 9, topology).Formed(seed);
        var rng = new Rng(seed);
        var faults = new FaultSchedule(network, rng, mayCut: true) { Reboots = false };
        for (int slot = 0; slot < 600; slot++)
        {
            faults.Advance();
            network.Step((node, _) => node + rng.Uniform());
        }

        faults.Stop();
        network.Run(400, Bench.Silent);

        // A node's own entry tells how much it has put in.
        long[][] own = new long[9][];
        network.Air.Tap = (sender, frame) =>
        {
            if (frame[Frame.Kind] == (int)FrameKind.Totals)
            {
                own[sender] = [BitConverter.ToInt64(frame[32..]), BitConverter.ToInt64(frame[40..])];
            }
        };
        network.Run(2, Bench.Silent);
        long[] all = [own.Sum(totals => totals[0]), own.Sum(totals => totals[1])];
        Assert.InRange(all[1] >> 28, 9 * 450, 9 * 601);
        Assert.All(network.Running(), node => Assert.Equal(all, node.Lanes()));
    }

    [Fact]
    public void A_rebooted_node_comes_to_hold_what_the_others_do_its_former_readings_included()
    {
        SimulatedNetwork network = Bench.Plan(Estimate, 5, loss: 0).Formed();
        var rng = new Rng(1);
        network.Run(200, (node, _) => node + rng.Uniform());
        network.Boards[4].Reboot();
        network.Run(300, Bench.Silent);

        Assert.Equal(2.5, network.Boards[4].Node.Statistic, 0.05);
        Assert.All(network.Running(), node => Assert.Equal(network.Boards[0].Node.Lanes(), node.Lanes()));
    }

    [Theory]
    [InlineData(5, 30)]
    [InlineData(5, 200)]
    [InlineData(1, 40)]
    public void A_healed_partition_or_a_returning_node_raises_no_alarm_by_its_backlog(int cutOff, int slots)
    {
        // Each side gathers 20 while they are apart, and the threshold is 25.
        SimulatedNetwork network = Bench.Plan($"{Page}; stuck-slots = 1000").Formed();
        network.Run(3, (_, _) => 0.25);
        network.Air.Blocks = (from, to) => (from < cutOff) != (to < cutOff);
        network.Run(slots, (node, _) => 0.25 + (20 / ((node < cutOff ? cutOff : 10 - cutOff) * 0.5 * slots)));
        Assert.All(network.Running(), node => Assert.InRange(node.Statistic, 18, 22));

        network.Air.Blocks = null;
        network.Run(200, (_, _) => 0.25);

        Assert.Empty(network.Decisions);
        Assert.All(network.Running(), node => Assert.Equal((10, true), (node.LiveNodes, node.Statistic is > 18 and < 22)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void A_larger_change_is_never_found_later(double loss)
    {
        const string Steep = "rule = totals; mean = 0; shift = 100; clip = 1000; threshold = 50000; max-jump = 1e6";
        double latest = double.PositiveInfinity;
        foreach (double size in new double[] { 55, 80, 200, 600, 990 })
        {
            SimulatedNetwork network = Bench.Plan(Steep, loss: loss).Formed();
            var rng = new Rng(1);
            network.Run(30, (_, _) => rng.Gaussian());
            double start = network.Time;
            network.RunUntil(network.AllAlarmed, (_, _) => size + rng.Gaussian(), 100);

            NetworkDecision decision = Assert.Single(network.Decisions);
            Assert.Equal(Outcome.ChangeUp, decision.Outcome);
            Assert.InRange(decision.FiredAt - start, 0, latest);
            latest = decision.FiredAt - start;
        }
    }

    [Theory]
    [InlineData(0, 460)]
    [InlineData(0.2, 1500)]
    [InlineData(0.5, 1800)]
    public void Ten_nodes_send_at_most_twelve_frames_a_slot_and_relay_as_loss_calls_for(double loss, int mostBytes)
    {
        SimulatedNetwork network = Bench.Plan(Page, loss: loss).Formed();
        (int frames, int bytes) = (0, 0);
        network.Air.Tap = (_, frame) =>
        {
            frames++;
            bytes += frame[Frame.Kind] == (int)FrameKind.Totals ? frame.Length : 0;
        };
        network.Run(500, network.Noise());

        Assert.InRange(frames / 500.0, 10, 12);
        Assert.InRange(bytes / 500, 360, mostBytes);
    }

    [Fact]
    public void Nodes_of_the_other_rule_pass_its_frames_by_and_report_other_settings()
    {
        var network = new SimulatedNetwork(Bench.Plan(Page, 4, loss: 0) with { Authenticated = true }, 1);
        NodeSettings before = network.Boards[0].Node.Settings;
        SettingsFile file = Bench.File($"{Page}; rule = thesis; node-id = 1; key = {Convert.ToHexString(before.Key)}");
        network.Boards[0].Reboot(new NodeSettings(file));

        // The first release passes by, uncounted, any frame of its version that names another node as recipient.
        network.Air.Tap = (sender, frame) =>
            Assert.True(frame[1] != 0x88 || (frame[0], frame[2], frame[3]) == (1, sender + 1, sender + 1));
        network.Run(200, network.Noise());

        Node other = network.Boards[0].Node;
        Assert.InRange(other.Frames(Verdict.Overheard), 500, 1000);
        Assert.Equal(0, new[] { Verdict.Malformed, Verdict.Foreign, Verdict.Forged }.Sum(other.Frames));
        Assert.Equal((1, Membership.Conflict.OtherSettings), (other.LiveNodes, other.ConflictWith(2)));
        Assert.Equal(3, network.Boards[1].Node.LiveNodes);
    }

    [Fact]
    public void Beyond_its_largest_network_it_is_refused_or_says_how_many_it_leaves_out_and_still_alarms()
    {
        var network = new SimulatedNetwork(Bench.Plan(Page, 67, "grid", loss: 0), 1);
        Assert.Contains("at most 64", Assert.Throws<InputException>(network.Form).Message, StringComparison.Ordinal);

        network.RunUntil(() => network.Running().All(node => node.Weight == 67), Bench.Silent, 1000);
        Assert.All(network.Running(), node => Assert.Equal(3, node.UncountedNodes));
        network.RunUntil(network.AllAlarmed, network.Noise(changed: true), 60);
    }

    [Theory]
    [InlineData("link=broadcast")]
    [InlineData("link=unicast")]
    [InlineData("link=mqtt")]
    public void Stations_decide_once_over_every_link(string link)
    {
        Site site = new Site(4, "rule=totals", link, "peers=10.0.0.1") { Loss = 0.1 }.Join().Change();

        Assert.All(site.Boards, board => Assert.Equal((1, Outcome.None), (board.Decisions, board.Station.Node.Alarm)));
        Assert.All(site.Boards, board => Assert.Equal(3, board.Station.Node.Totals().Heads.Count(head => head != 0)));
        Assert.All(site.Boards, board => Assert.Equal(0, board.Station.Node.Frames(Verdict.Malformed)));
    }
}
