using RcFirmware.Core.Decisions;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Tasks;

public class TestAndEstimateTests
{
    [Fact]
    public void Nodes_that_cross_opposite_thresholds_publish_one_decision_and_start_clean()
    {
        // The two ends of a line see overwhelming and opposite evidence, round after round.
        SimulatedNetwork network = Bench.Plan("task = sprt; shift = 1; settling = 0.9", 6, "line").Formed();
        Dictionary<int, List<Outcome>> rounds = [];
        network.Published += (board, decision) =>
        {
            rounds.TryAdd(decision.Round, []);
            rounds[decision.Round].Add(decision.Outcome);
            Assert.Equal([0, 0], board.Node.Lanes());
        };
        Sensor noise = network.Noise();
        int contested = 0;
        for (int slot = 0; slot < 2000; slot++)
        {
            network.Step((node, time) => (noise(node, time) / 4) + (node == 0 ? 3.5 : node == 5 ? -2.5 : 0.5));
            contested += network.Boards[0].Node.Pending == Outcome.H1 && network.Boards[5].Node.Pending == Outcome.H0 ? 1 : 0;
        }

        Assert.True(contested > 100 && rounds.Count > 100);
        Assert.All(rounds.Values.SkipLast(1), outcomes => Assert.Equal(Enumerable.Repeat(outcomes[0], 6), outcomes));
    }

    [Fact]
    public void The_fixed_sample_test_keeps_its_false_alarm_rate_when_samples_are_missed()
    {
        SimulatedNetwork network = Bench.Plan("task = fss; samples = 10; error = 0.1", 5).Formed();
        Sensor noise = network.Noise();

        network.Run(60_000, (node, time) => node == 0 || noise(node, time) > 0 ? double.NaN : noise(node, time));

        int rounds = network.Decisions.Count;
        Assert.Equal(0.1, network.Decisions.Count(decision => decision.Outcome == Outcome.H1) / (double)rounds, tolerance: 4 * Math.Sqrt(0.09 / rounds));
    }

    [Fact]
    public void The_estimate_is_the_mean_of_all_samples_when_nodes_start_late_and_miss_some()
    {
        var network = new SimulatedNetwork(Bench.Plan("task = estimate; sigma = 10", 6, "ring:1"), 1);
        network.Boards[5].Kill();
        Sensor noise = network.Noise();
        List<double>[] readings = [.. network.Boards.Select(_ => new List<double>())];
        Sensor sensor = (node, time) =>
        {
            if (node % 2 == 1 && noise(node, time) > 0)
            {
                return double.NaN;
            }

            readings[node].Add(20 + node + noise(node, time));
            return readings[node][^1];
        };
        network.Run(500, sensor);
        network.Boards[5].Reboot();
        network.Run(500, sensor);
        network.Run(300, Bench.Silent);

        double mean = readings.SelectMany(own => own.Skip(1)).Average();
        Assert.All(network.Running(), node => Assert.Equal(mean, node.Statistic, tolerance: 1e-5));
    }

    [Fact]
    public void A_forgetting_estimate_lags_a_ramp_by_its_forgetting_time()
    {
        SimulatedNetwork network = Bench.Plan("task = estimate; forgetting = 2min; slot = 2s").Formed();

        network.Run(2000, (_, time) => time / 100);

        // The statistic is a slot or two old when it is read.
        Assert.All(network.Running(), node => Assert.InRange(network.Time - (100 * node.Statistic), 59, 63));
    }

    [Fact]
    public void A_users_own_t_of_x_keeps_the_asked_error_rate()
    {
        NetworkPlan plan = Bench.Plan("task = sprt; shift = 0.2; error = 0.05; settling = 1", 1);
        SimulatedNetwork network = new SimulatedNetwork(plan, 1, new DetectionSettings(plan.Settings, new Sign())).Form();

        network.Run(1_000_000, network.Noise(changed: true));

        // Overshoot makes Wald's thresholds cautious, by about a tenth.
        int rounds = network.Decisions.Count;
        double errors = network.Decisions.Count(decision => decision.Outcome == Outcome.H0) / (double)rounds;
        Assert.InRange(errors, 0.045 - (4 * Math.Sqrt(0.05 / rounds)), 0.05 + (4 * Math.Sqrt(0.05 / rounds)));
        Assert.True(rounds > 1000);
    }

    private sealed class Sign : IEvidence
    {
        public double Evaluate(double z) => Math.Sign(z);
    }
}
