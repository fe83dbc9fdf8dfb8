using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Tasks;

public class PageTests
{
    [Theory]
    [InlineData("direction = up", 1, Outcome.ChangeUp)]
    [InlineData("direction = up", -1, Outcome.None)]
    [InlineData("direction = down", 1, Outcome.None)]
    [InlineData("direction = down", -1, Outcome.ChangeDown)]
    [InlineData("direction = both", 1, Outcome.ChangeUp)]
    [InlineData("direction = both", -1, Outcome.ChangeDown)]
    [InlineData("statistic = bank; threshold = 15", 1, Outcome.ChangeUp)]
    [InlineData("statistic = hybrid; lone-threshold = 15", 1, Outcome.ChangeUp)]
    public void One_long_change_gives_one_alarm_which_every_node_publishes_and_which_clears(string settings, double step, Outcome expected)
    {
        SimulatedNetwork network = Bench.Plan($"{Bench.Page}; {settings}", topology: "ring:2").Formed();
        List<(int Node, Outcome Outcome, string First)> published = [];
        network.Published += (board, decision) => published.Add((board.Index, decision.Outcome, decision.FirstName()));
        Sensor quiet = network.Noise();

        network.Run(500, quiet);
        Assert.Empty(published);
        network.Run(5000, (node, time) => quiet(node, time) + step);

        Assert.All(network.Running(), node => Assert.Equal(expected, node.Alarm));
        Assert.Equal(network.Decisions.Take(1).SelectMany(first => Enumerable.Range(0, 10).Select(node => (node, expected, $"{first.First + 1}"))), published.Order());
        network.RunUntil(() => !network.IsAlarmed, quiet, 1000, "the alarm to clear");
        network.Run(1000, quiet);
        network.Run(200, (node, time) => quiet(node, time) + step);
        Assert.Equal(expected == Outcome.None ? 0 : 2, network.Decisions.Count);
    }

    [Fact]
    public void A_moving_baseline_ignores_each_boards_offset_and_takes_a_step_for_one_change()
    {
        SimulatedNetwork network = Bench.Plan("sigma = 0.01; baseline = 8; threshold = 25").Formed();
        Sensor noise = network.Noise();
        Sensor room = (node, time) => 20 + (0.3 * node) + (0.01 * noise(node, time));

        network.Run(2000, room);
        Assert.Empty(network.Decisions);
        network.Run(2000, (node, time) => room(node, time) + 0.5);

        Assert.Equal(Outcome.ChangeUp, Assert.Single(network.Decisions).Outcome);
        Assert.False(network.IsAlarmed);
    }

    [Fact]
    public void An_alarm_stands_for_its_hold_however_brief_the_change()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page + "; alarm-hold = 300").Formed();
        network.RunUntil(network.AllAlarmed, network.Noise(changed: true), 100);

        network.Run(290, network.Noise());

        Assert.True(network.AllAlarmed());
        network.RunUntil(() => !network.IsAlarmed, network.Noise(), 20);
    }

    [Fact]
    public void An_alarm_clears_even_if_the_node_that_raised_it_dies()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page).Formed();
        network.RunUntil(network.AllAlarmed, network.Noise(changed: true), 100);

        network.Boards[network.Decisions[0].First].Kill();

        network.RunUntil(() => !network.IsAlarmed, network.Noise(), 200);
    }

    [Theory]
    [InlineData("bank")]
    [InlineData("hybrid")]
    public void A_change_that_began_during_anothers_alarm_and_outlasts_it_is_announced(string statistic)
    {
        SimulatedNetwork network = Bench.Plan($"{Bench.Page}; shift = 1; statistic = {statistic}; lone-threshold = 15").Formed();
        Sensor quiet = network.Noise();

        network.Run(200, (node, time) => quiet(node, time) + (node == 0 ? 2 : 0));
        network.Run(200, (node, time) => quiet(node, time) + (node <= 1 ? 2 : 0));
        network.Run(1000, (node, time) => quiet(node, time) + (node == 1 ? 2 : 0));

        Assert.Equal([0, 1], network.Decisions.Select(decision => decision.First));
        Assert.True(network.AllAlarmed());
    }

    [Fact]
    public void A_node_that_was_cut_off_cannot_silence_a_change_that_goes_on()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page + "; shift = 1; statistic = bank").Formed();
        Sensor quiet = network.Noise();
        Sensor oneChanged = (node, time) => quiet(node, time) + (node == 0 ? 2 : 0);
        network.RunUntil(network.AllAlarmed, oneChanged, 100);
        network.Air.Blocks = (from, to) => from == 5 || to == 5;
        network.RunUntil(() => network.Boards[5].Node.Alarm == Outcome.None, oneChanged, 400);

        network.Air.Blocks = null;
        network.Run(500, oneChanged);

        Assert.True(network.AllAlarmed());
    }

    [Fact]
    public void A_partition_does_not_bring_back_an_alarm_that_is_ending()
    {
        for (int seed = 1; seed <= 20; seed++)
        {
            SimulatedNetwork network = Bench.Plan(Bench.Page + "; shift = 1").Formed(seed);
            Sensor quiet = network.Noise(seed: seed);
            network.Run(150 + seed, network.Noise(changed: true));
            network.Run(seed, quiet);

            network.Air.Blocks = (from, to) => (from < 3) != (to < 3);
            network.Run(200, quiet);

            Assert.Single(network.Decisions);
        }
    }

    [Fact]
    public void A_shift_that_clipped_readings_could_never_show_is_refused()
    {
        Assert.Contains("twice the clip", Assert.Throws<InputException>(() => Bench.Plan(Bench.Page + "; shift = 10").Formed()).Message, StringComparison.Ordinal);

        SimulatedNetwork network = Bench.Plan(Bench.Page + "; shift = 10; clip = 15").Formed();
        network.RunUntil(network.AllAlarmed, network.Noise(changed: true), 20);
    }

    [Theory]
    [InlineData("statistic = sum", 0)]
    [InlineData("statistic = hybrid", 0)]
    [InlineData("statistic = sum; shift = 2", 1)]
    [InlineData("statistic = bank", 1)]
    public void One_sensor_at_an_extreme_raises_one_alarm_is_flagged_and_cannot_hold_it(string settings, double jitter)
    {
        SimulatedNetwork network = Bench.Plan($"{Bench.Page}; {settings}; threshold = 60").Formed();
        Sensor quiet = network.Noise();
        network.Run(100, quiet);

        network.Run(3000, (node, time) => node == 4 ? 1000 + (jitter * quiet(node, time)) : quiet(node, time));

        Assert.Equal(jitter == 0 ? Health.Stuck : Health.OffScale, network.Boards[4].Node.Health);
        Assert.False(network.IsAlarmed);
        Assert.Single(network.Decisions);
        network.Run(5, quiet);
        Assert.Equal(Health.Ok, network.Boards[4].Node.Health);
    }

    [Fact]
    public void A_node_with_no_sensor_still_relays()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page, 5, "line").Formed();
        Sensor changed = network.Noise(changed: true);

        network.RunUntil(network.AllAlarmed, (node, time) => node == 2 ? double.NaN : changed(node, time), 300);

        Assert.Equal(Health.NoReading, network.Boards[2].Node.Health);
    }

    [Fact]
    public void A_bank_sends_one_beacon_in_36_slots_and_nothing_else()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page + "; statistic = bank", loss: 0).Formed();
        long before = network.Air.FramesSent;

        network.Run(3600, network.Noise());

        Assert.InRange(network.Air.FramesSent - before, 990, 1010);
    }
}
