using RcFirmware.Core.Membership;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Updates;

/// <summary>Nodes that take new settings while they run, some before others.</summary>
public class RunningNodeTests
{
    private const string Before = "baseline = 32; sigma = 1; shift = 1; threshold = 20";

    // The same detector, but for its evidence, which is a hundred times as large.
    private const string Rescaled = "baseline = 32; sigma = 0.1; shift = 10; clip = 50; threshold = 2000";

    private readonly Rng _rng = new(5);
    private double _level = 20;

    [Theory]
    [InlineData("rule = settled")]
    [InlineData("rule = totals")]
    [InlineData("statistic = hybrid")]
    [InlineData("statistic = bank")]
    public void An_alarm_stands_through_new_settings_and_ends_with_its_cause(string kind)
    {
        SimulatedNetwork network = Quiet($"{Before}; {kind}");
        Sensor rising = (_, _) => (_level += 0.02) + _rng.Gaussian();
        network.RunUntil(network.AllAlarmed, rising, 60);
        network.Run(20, rising);
        int decisions = network.Decisions.Count;
        foreach (SimulatedBoard board in network.Boards)
        {
            Apply(board, $"{Before}; {kind}; threshold = 35; shift = 1.5");
            network.Run(10, rising);
            Assert.True(network.AllAlarmed());
        }

        network.RunUntil(() => !network.IsAlarmed, Read, 300);
        Assert.Equal(decisions, network.Decisions.Count);
    }

    [Theory]
    [InlineData("rule = settled", Before, Rescaled)]
    [InlineData("rule = settled", Rescaled, Before)]
    [InlineData("rule = totals", Before, Rescaled)]
    [InlineData("rule = totals", Rescaled, Before)]
    public void A_half_changed_network_stays_whole_and_quiet_and_finds_a_change_together(string rule, string before, string after)
    {
        SimulatedNetwork network = Quiet($"{before}; {rule}");
        network.Boards.Take(3).ToList().ForEach(board => Apply(board, $"{after}; {rule}"));

        // One comes back on the new settings, and has to link with both kinds.
        network.Boards[0].Reboot(network.Boards[0].Node.CurrentSettings);
        network.Run(400, Read);
        Assert.Empty(network.Decisions);
        Assert.All(network.Running(), node => Assert.Equal((6, 5), (node.Weight, node.NeighbourCount)));

        _level += 2;
        network.RunUntil(network.AllAlarmed, Read, 20);
        Assert.Single(network.Decisions);
    }

    // The second node has changed while running, and the third has restarted, so their links form a ring of all kinds.
    [Theory]
    [InlineData("threshold = 2000", 2000)]
    [InlineData("threshold = 40; rise-factor = 0.25", 10)]
    [InlineData("threshold = 20; rise-factor = 0.5", 10)]
    [InlineData("threshold = 20; threshold-per-node = on", 60)]
    public void Evidence_crosses_a_link_as_a_share_of_the_threshold(string other, double itsThreshold)
    {
        const string Rises = "mean = 0; direction = up";
        SimulatedNetwork network = Bench.Plan($"{Rises}; threshold = 20", 3, loss: 0).Formed();
        Apply(network.Boards[1], $"{Rises}; {other}");
        network.Boards[2].Reboot(SettingsOf(network.Boards[2], $"{Rises}; {other}"));
        network.Run(100, Bench.Silent);
        network.Form();

        // Three quarters of a threshold, to be shared among three.
        network.Boards[0].Node.Lanes()[0] = Numerics.Fixed.From(15);
        network.Run(300, Bench.Silent);

        Assert.All(
            network.Running().Zip([20, itsThreshold, itsThreshold]),
            each => Assert.Equal(0.25, each.First.Lanes()[0] / Numerics.Fixed.One / each.Second, tolerance: 1e-5));
    }

    [Fact]
    public void A_change_just_before_new_settings_is_found_as_soon_as_without_them()
    {
        int SlotsToAlarm(bool applies)
        {
            var test = new RunningNodeTests();
            SimulatedNetwork network = test.Quiet(Before);
            test._level += 1.5;
            network.Run(2, test.Read);
            network.Boards.Where(_ => applies).ToList().ForEach(board => Apply(board, $"{Before}; threshold = 20.5"));
            double since = network.Time;
            network.RunUntil(() => network.IsAlarmed, test.Read, 30);
            return (int)(network.Time - since);
        }

        Assert.Equal(SlotsToAlarm(applies: false), SlotsToAlarm(applies: true), tolerance: 1.0);
    }

    [Fact]
    public void A_shorter_memory_does_not_take_the_lag_of_the_longer_one_for_a_change()
    {
        // After 200 slots the level lags the slope by 1.3, which is 26 of the new sigmas.
        SimulatedNetwork network = Bench.Plan("baseline = 200; sigma = 2; shift = 2; threshold = 20", 3).Formed();
        Sensor creeping = (_, time) => (0.01 * time) + (0.01 * _rng.Gaussian());
        network.Run(300, creeping);

        network.Boards.ToList().ForEach(board => Apply(board, "baseline = 2; sigma = 0.05; shift = 2; threshold = 8"));
        network.Run(100, creeping);

        Assert.Empty(network.Decisions);
    }

    [Fact]
    public void A_survey_s_sums_never_reach_a_node_that_has_a_threshold()
    {
        SimulatedNetwork network = Bench.Plan("baseline = 8", 2).Formed();
        NodeSettings armed = SettingsOf(network.Boards[0], Before);

        Assert.False(network.Boards[0].Node.TryApply(armed));
        network.Boards[0].Reboot(armed);
        network.Run(150, Read);
        Assert.Equal(Conflict.OtherSettings, network.Boards[0].Node.ConflictWith(2));
    }

    [Fact]
    public void Saved_bytes_that_are_torn_anywhere_are_ignored()
    {
        SimulatedNetwork network = Quiet(Before);
        byte[] saved = network.Boards[0].Node.Save();
        bool Resumes(byte[] bytes)
        {
            network.Boards[0].Reboot();
            network.Boards[0].Node.Resume(bytes);
            return network.Boards[0].Node.Weight == 6;
        }

        Assert.True(Resumes(saved));
        Assert.All(Enumerable.Range(0, saved.Length), at => Assert.False(Resumes(saved[..at]) || Resumes([.. saved[..at], (byte)~saved[at], .. saved[(at + 1)..]])));
    }

    private static NodeSettings SettingsOf(SimulatedBoard board, string settings) =>
        new(Bench.File($"{settings}; key = none; node-id = {board.Index + 1}; node-name = {board.Node.Settings.Name}"));

    private static void Apply(SimulatedBoard board, string settings) => Assert.True(board.Node.TryApply(SettingsOf(board, settings)));

    private double Read(int node, double time) => _level + _rng.Gaussian();

    private SimulatedNetwork Quiet(string settings)
    {
        SimulatedNetwork network = Bench.Plan(settings, 6).Formed();
        network.Run(100, Read);
        Assert.Empty(network.Decisions);
        return network;
    }
}
