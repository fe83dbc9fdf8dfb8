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
    public void An_alarm_clears_even_if_the_node_that_raised_it_dies()
    {
        SimulatedNetwork network = Bench.Plan(Bench.Page).Formed();
        network.RunUntil(network.AllAlarmed, network.Noise(changed: true), 100);

        network.Boards[network.Decisions[0].First].Kill();

        network.RunUntil(() => !network.IsAlarmed, network.Noise(), 200);
    }

    [Theory]
    [InlineData("statistic = sum", 0, Health.Stuck, 0)]
    [InlineData("statistic = hybrid", 0, Health.Stuck, 0)]
    [InlineData("statistic = sum; shift = 2", 1, Health.OffScale, 0)]
    [InlineData("statistic = sum", 1, Health.OffScale, 1)]
    [InlineData("statistic = bank", 1, Health.OffScale, 1)]
    public void One_sensor_at_an_extreme_is_flagged_and_cannot_hold_the_alarm(string settings, double jitter, Health flag, int mostAlarms)
    {
        SimulatedNetwork network = Bench.Plan($"{Bench.Page}; {settings}; threshold = 60").Formed();
        Sensor quiet = network.Noise();
        network.Run(100, quiet);

        network.Run(3000, (node, time) => node == 4 ? 1000 + (jitter * quiet(node, time)) : quiet(node, time));

        Assert.Equal(flag, network.Boards[4].Node.Health);
        Assert.False(network.IsAlarmed);
        Assert.InRange(network.Decisions.Count, 0, mostAlarms);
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
