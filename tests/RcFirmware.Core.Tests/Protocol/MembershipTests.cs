using RcFirmware.Core.Decisions;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Protocol;

public class MembershipTests
{
    private const string Sprt = "task = sprt; shift = 0.5; margin = 100";

    [Theory]
    [InlineData(255, "complete")]
    [InlineData(255, "grid")]
    [InlineData(60, "line")]
    [InlineData(100, "geometric:0.35")]
    public void Nodes_count_the_network_with_bounded_tables_and_an_alarm_reaches_them_all(int nodes, string topology)
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page, nodes, topology).Formed();

        Assert.All(network.Running(), node => Assert.Equal(nodes, node.LiveNodes));
        Assert.All(network.Running(), node => Assert.InRange(node.NeighbourCount, 1, 32));
        network.RunUntil(network.AllAlarmed, network.Noise(changed: true), 300);
        Assert.Single(network.Decisions);
    }

    [Fact]
    public void Two_large_groups_with_satisfied_tables_merge_when_they_meet()
    {
        var network = new SimulatedNetwork(Bench.Plan(Bench.Page, 80), 1);
        network.Air.Blocks = (from, to) => (from < 40) != (to < 40);
        network.RunUntil(() => network.Running().All(node => node.Weight == 40), Bench.Silent, 300);

        network.Air.Blocks = null;

        network.RunUntil(() => network.Running().All(node => node.Weight == 80), Bench.Silent, 300);
    }

    [Fact]
    public void When_half_die_their_evidence_still_counts_and_the_rest_go_on()
    {
        SimulatedNetwork network = Bench.Plan(Sprt).Formed();
        network.Run(40, network.Noise(changed: true));
        network.Run(100, Bench.Silent);
        double gathered = network.Boards[0].Node.Statistic;
        Assert.True(gathered > 20);

        network.Boards.Skip(5).ToList().ForEach(board => board.Kill());
        network.RunUntil(() => network.Running().All(node => node.Weight == 5), Bench.Silent, 100);

        Assert.All(network.Running(), node => Assert.Equal(gathered, node.Statistic, tolerance: 0.01));
        network.RunUntil(() => network.Running().All(node => node.LatestDecision.Outcome == Outcome.H1), network.Noise(changed: true), 400);
    }

    [Fact]
    public void A_change_that_kills_a_node_is_still_announced_soon()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page).Formed();
        network.Boards[3].Kill();

        network.RunUntil(network.AllAlarmed, network.Noise(changed: true), 70);
    }

    [Fact]
    public void A_node_that_has_answered_a_proposal_makes_none_of_its_own()
    {
        // The dead node keeps the proposal open while the node with the lowest id crosses too.
        SimulatedNetwork network = Bench.Plan("mean = 0; statistic = bank; threshold = 3", 3, loss: 0).Formed();
        network.Boards[2].Kill();
        network.Run(4, (node, _) => node == 1 ? 4 : -1);
        HashSet<byte> proposers = [];
        network.Air.Tap = (_, beacon) => proposers.Add(beacon[BeaconFrame.Proposer]);

        network.Run(6, (_, _) => 4);

        Assert.Equal(Outcome.ChangeUp, network.Boards[0].Node.Pending);
        Assert.Equal(2, Assert.Single(proposers));
    }

    [Fact]
    public void A_crossing_made_during_an_outage_is_withdrawn_if_gossip_undoes_it()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page, loss: 0).Formed();
        Node cutOff = network.Boards[0].Node;
        network.Air.Blocks = (from, to) => from == 0 || to == 0;
        cutOff.Lanes()[0] = Fixed.From(30);
        network.Run(8, Bench.Silent);
        Assert.Equal(Outcome.ChangeUp, cutOff.Pending);

        network.Air.Blocks = null;
        network.Run(50, Bench.Silent);

        Assert.Empty(network.Decisions);
        Assert.Equal(3, cutOff.Statistic, tolerance: 0.01);
    }

    [Fact]
    public void A_rebooted_node_adopts_the_networks_state_without_diluting_it()
    {
        SimulatedNetwork network = Bench.Plan(Sprt).Formed();
        network.Run(40, network.Noise(changed: true));
        network.Run(100, Bench.Silent);
        double gathered = network.Boards[0].Node.Statistic;

        network.Boards[9].Reboot();
        network.Form().Run(30, Bench.Silent);

        Assert.All(network.Running(), node => Assert.Equal(gathered, node.Statistic, tolerance: 0.01));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(5, 0)]
    [InlineData(0, 1)]
    [InlineData(0, 2)]
    [InlineData(0, 5)]
    public void Reboots_and_partitions_leave_the_false_alarm_rate_as_it_was(int rebooted, int cutOff)
    {
        // This threshold gives one false alarm in about 10,000 slots.
        SimulatedNetwork network = Bench.Plan("mean = 0; shift = 0.25; direction = up; settling = 0.15; threshold = 5.4").Formed();
        Sensor quiet = network.Noise();
        for (int outage = 0; outage < 120; outage++)
        {
            network.Run(150, quiet);
            network.Boards.Take(rebooted).ToList().ForEach(board => board.Kill());
            network.Air.Blocks = (from, to) => (from < cutOff) != (to < cutOff);
            network.Run(1 + outage, quiet);
            network.Air.Blocks = null;
            network.Boards.Take(rebooted).ToList().ForEach(board => board.Reboot());
        }

        double expected = network.Time / 10_000;
        Assert.InRange(network.Decisions.Count, 0, expected + (3.5 * Math.Sqrt(expected)));
    }

    [Fact]
    public void Each_side_of_a_partition_detects_alone_and_an_alarm_crosses_when_it_heals()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page).Formed();
        (Sensor quiet, Sensor changed) = (network.Noise(), network.Noise(changed: true, seed: 8));
        Sensor oneSide = (node, time) => node < 6 ? changed(node, time) : quiet(node, time);
        network.Air.Blocks = (from, to) => (from < 6) != (to < 6);
        network.RunUntil(() => network.Running().Take(6).All(node => node.Alarm == Outcome.ChangeUp), oneSide, 200);
        Assert.All(network.Running().Skip(6), node => Assert.Equal(Outcome.None, node.Alarm));

        network.Air.Blocks = null;

        network.RunUntil(network.AllAlarmed, oneSide, 50);
        Assert.Single(network.Decisions);
    }

    [Fact]
    public void A_node_that_cannot_hear_is_left_out_and_blocks_no_alarm()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page).Formed();
        network.Air.Blocks = (_, to) => to == 0;
        network.Run(200, network.Noise());

        Assert.All(network.Running().Skip(1), node => Assert.Equal(9, node.LiveNodes));
        network.RunUntil(() => network.Running().Skip(1).All(node => node.Alarm == Outcome.ChangeUp), network.Noise(changed: true), 60);
    }

    [Theory]
    [InlineData("complete", 10, 1)]
    [InlineData("complete", 10, 2)]
    [InlineData("complete", 10, 3)]
    [InlineData("complete", 2, 1)]
    [InlineData("line", 3, 1)]
    [InlineData("line", 8, 1)]
    [InlineData("grid", 16, 1)]
    public void A_duplicate_id_is_reported_and_one_twin_stays_out_of_the_average(string topology, int nodes, int seed)
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page, nodes, topology).Formed(seed);
        network.Air.BroadcastsAll = true;
        network.Boards[^1].Reboot(network.Boards[0].Node.Settings);
        network.Run(4000, Bench.Silent);

        for (int slot = 0; slot < 1000; slot++)
        {
            network.Step(Bench.Silent);
            Assert.Single([network.Boards[0], network.Boards[^1]], board => board.Node.Health == Health.DuplicateId);
        }

        Assert.Contains(network.Running(), node => node.ConflictWith(1) == Conflict.DuplicateId);
        int twin = network.Boards[^1].Node.Health == Health.DuplicateId ? nodes - 1 : 0;
        Sensor changed = network.Noise(changed: true);
        network.Run(200, (node, time) => node == twin ? changed(node, time) + 2 : double.NaN);
        Assert.All(network.Running(), node => Assert.Equal(0, node.Statistic));

        network.Boards[nodes - 1 - twin].Kill();
        network.RunUntil(() => network.Boards[twin].Node.Health != Health.DuplicateId, Bench.Silent, 600, "the remaining twin to return");
    }

    [Theory]
    [InlineData("direction = down")]
    [InlineData("statistic = bank")]
    [InlineData("task = sprt")]
    [InlineData("slot = 2s")]
    public void A_node_with_other_settings_is_reported_and_kept_out(string difference)
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page).Formed();
        network.Boards[9].Reboot(new NodeSettings(Bench.File($"{Bench.Page}; {difference}; node-id = 10; key = none")));
        Sensor changed = network.Noise(changed: true);
        network.Run(500, (node, time) => node == 9 ? changed(node, time) : double.NaN);

        Assert.All(network.Running().Take(9), node =>
            Assert.Equal((Conflict.OtherSettings, 9, 0.0, 0), (node.ConflictWith(10), node.LiveNodes, node.Statistic, node.LatestDecision.Round)));
    }

    [Fact]
    public void Nodes_with_their_own_scale_and_level_still_average()
    {
        NetworkPlan plan = Bench.Plan(Bench.Page, 2) with { Settings = SettingsFile.Parse("threshold = 9\nsigma.1 = 3\nmean.2 = 20", "test") };

        Assert.Equal([(3.0, 0.0), (1.0, 20.0)], plan.Formed().Running().Select(node => (node.Settings.Sensor.Sigma, node.Settings.Sensor.Mean)));
    }

    [Fact]
    public void A_node_measures_the_loss_from_each_neighbour()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page, loss: 0.3).Formed();
        network.Run(3000, Bench.Silent);

        // Each of 90 links averages about 100 beacons.
        double mean = network.Running().SelectMany(node => Enumerable.Range(0, node.NeighbourCount).Select(node.NeighbourLoss)).Average();
        Assert.Equal(0.3, mean, tolerance: 4 * Math.Sqrt(0.3 * 0.7 / 9000));
    }
}
