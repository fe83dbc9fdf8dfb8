using MathNet.Numerics.Distributions;
using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Theory;
using RcFirmware.Core;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Tests.Matrix;

public class MatrixModelTests
{
    private static readonly GaussianChange Variance = GaussianChange.OfVariance(1.032);

    [Theory]
    [InlineData(0.25, 1, false)]
    [InlineData(0.25, 1, true)]
    [InlineData(0, 1.2, false)]
    [InlineData(0, 0.8, true)]
    public void Central_run_lengths_match_the_integral_equation(double shift, double ratio, bool twoSided)
    {
        var change = shift > 0 ? GaussianChange.OfMean(shift) : GaussianChange.OfVariance(ratio);
        var exact = new CusumRunLength(change, 5, twoSided);
        var model = MatrixModel.Central(5) with { Trials = 20_000 };

        Near(exact.FalseAlarmSlots(3), model.PageFalseAlarmSlots(change, 3, twoSided));
        Near(exact.ZeroStateDelaySlots(3), model.PageDelaySlots(change, 3, twoSided: twoSided));
        Near(exact.SteadyStateDelaySlots(5), model.PageDelaySlots(change, 5, quietSlots: 150, twoSided));
    }

    [Fact]
    public void One_node_of_a_bank_has_the_published_run_length_and_the_first_to_fire_a_shorter_one()
    {
        var bank = MatrixModel.Bank(4);
        var change = GaussianChange.OfMean(1);

        Near(335.368, (bank with { WatchedNode = 2 }).PageFalseAlarmSlots(change, 4));

        // A quarter, but for the few slots that every run needs to climb.
        Assert.InRange(bank.PageFalseAlarmSlots(change, 4).Mean, 335.368 / 4, (335.368 / 4) + 8.383);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Page_by_gossip_matches_a_plain_loop_over_eq_recursion2(bool firstToFire)
    {
        var topology = Topology.Parse("grid", 6, 1);
        var random = new Random(1);
        Tally plain = default;
        for (int trial = 0; trial < 4000; trial++)
        {
            double[] state = new double[6];
            int slots = 0;
            for (; (firstToFire ? state.Max() : state[0]) < 9; slots++)
            {
                state = [.. state.Select(value => value + (6 * 0.5 * (Normal.Sample(random, 0, 1) - 0.25)))];
                for (int exchange = 0; exchange < 3; exchange++)
                {
                    (int a, int b) = topology.Edges[random.Next(topology.Edges.Count)];
                    state[a] = state[b] = (state[a] + state[b]) / 2;
                }

                state = [.. state.Select(value => Math.Max(0, value))];
            }

            plain += slots;
        }

        var model = MatrixModel.RunningConsensus(new Gossip(topology, 3)) with { WatchedNode = firstToFire ? null : 0 };
        Near(plain.Result.Mean, model.PageFalseAlarmSlots(GaussianChange.OfMean(0.5), 9), plain.Result.StandardError);
    }

    [Theory]
    [InlineData(1, 2, 0, SlotOrder.GossipThenSample)]
    [InlineData(5, 2, 0, SlotOrder.SampleThenGossip)]
    [InlineData(2.5, 2, 0, SlotOrder.SampleThenGossip)]
    [InlineData(100, 2, 0, SlotOrder.GossipThenSample)]
    [InlineData(2, 4, 0, SlotOrder.SampleThenGossip)]
    [InlineData(5, 2, 0.2, SlotOrder.SampleThenGossip)]
    public void On_a_complete_graph_eq_claim1_and_claim2_are_exact(double exchanges, int groupSize, double loss, SlotOrder order)
    {
        var gossip = new Gossip(Topology.Parse("complete", 10, 1), exchanges, groupSize, loss);
        var bounds = new ConsensusBounds(10, new GossipSpectrum(gossip).PerSlot, order);

        Assert.All((MatrixModel.RunningConsensus(gossip) with { Trials = 4000, Order = order }).Estimate(1, 10, 60), result =>
        {
            Near(bounds.Gamma(result.Slots).Upper - 1, result.ExcessVariance);
            Near(bounds.Gamma(result.Slots).Upper / (10 * result.Slots), result.Mse);
            Assert.Equal(bounds.Rho(result.Slots).Lower, result.Rho, 4 * result.ExcessVariance.StandardError);
        });
    }

    [Theory]
    [InlineData("ring:2", 2)]
    [InlineData("grid", 3)]
    public void Elsewhere_they_enclose_the_truth_as_eq_conserr_does_the_error(string topology, int groupSize)
    {
        var gossip = new Gossip(Topology.Parse(topology, 15, 1), 3, groupSize);
        var bounds = new ConsensusBounds(15, new GossipSpectrum(gossip).PerSlot);
        var result = (MatrixModel.RunningConsensus(gossip) with { Trials = 1000 }).Estimate(300)[0];

        Assert.InRange(result.ExcessVariance.Mean + 1, bounds.Gamma(300).Lower, bounds.Gamma(300).Upper);
        Assert.InRange(result.Rho, bounds.Rho(300).Lower, bounds.Rho(300).Upper);
        Assert.InRange(result.ExcessVariance.Mean * 300 * 15, 0, bounds.SquaredError);
    }

    [Fact]
    public void The_fixed_sample_test_reaches_theorem_2_once_gossip_is_allowed_for()
    {
        var change = GaussianChange.OfMean(0.1);
        double threshold = HypothesisTests.FixedSampleThreshold(change.Moments, 1000, 0.01);
        var gossip = new Gossip(Topology.Parse("complete", 10, 1), 5);
        double gamma = new ConsensusBounds(10, new GossipSpectrum(gossip).PerSlot).Gamma(100).Upper;
        var central = MatrixModel.Central(10).FixedSample(Hypotheses.Of(change), 100, threshold);
        var node = MatrixModel.RunningConsensus(gossip).FixedSample(Hypotheses.Of(change), 100, threshold);

        Near(0.01, central.FalseAlarmRate);
        Near(0.79840, central.DetectionRate);
        Near(HypothesisTests.FixedSampleRates(change.Moments, 1000, threshold, gamma).FalseAlarm, node.FalseAlarmRate);
        Near(HypothesisTests.FixedSampleRates(change.Moments, 1000, threshold, gamma).Detection, node.DetectionRate);
    }

    // The expected values come from a separate simulation of 20,000 trials, rounded.
    [Theory]
    [InlineData(1e-3, true, 0.018, 0.80)]
    [InlineData(1e-3, false, 0.010, 0.91)]
    [InlineData(1e-2, true, 0.055, 0.63)]
    [InlineData(1e-2, false, 0.009, 0.95)]
    public void The_sequential_test_of_eq_decseq2_matches_known_figures(double snr, bool gossips, double error, double slotsTimesSnr)
    {
        var model = gossips ? MatrixModel.RunningConsensus(new Gossip(Topology.Parse("complete", 10, 1), 5)) : MatrixModel.Central(10);
        var result = (model with { WatchedNode = 0, Trials = 2000 })
            .Sequential(Hypotheses.Of(GaussianChange.OfMean(Math.Sqrt(snr))), HypothesisTests.SequentialThresholds(0.01, 0.01));

        Near(error, result.ErrorRate, Math.Sqrt(error / 20_000));
        Near(slotsTimesSnr / snr, result.Slots, 0.005 / snr);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Both_mixture_tests_approach_eq_ASN_with_the_Fisher_information(bool score)
    {
        const double Shift = 0.05;
        var hypotheses = score ? Hypotheses.MixtureScore(GaussianMixture.Thesis, Shift) : Hypotheses.MixtureRatio(GaussianMixture.Thesis, Shift);

        // Siegmund: overshoot moves each barrier out by 0.583 steps.
        double barrier = Math.Log(9) - (0.583 * Shift * Math.Sqrt(10 * 0.15706));
        var result = (MatrixModel.Central(10) with { Trials = 2000 }).Sequential(hypotheses, new(-barrier, barrier));

        Near(0.1, result.ErrorRate);
        Near(0.35156 / (Shift * Shift * 0.15706), result.Slots);
    }

    [Fact]
    public void A_seed_gives_one_result_on_any_number_of_threads_and_its_standard_error_is_honest()
    {
        var model = MatrixModel.RunningConsensus(new Gossip(Topology.Parse("line", 5, 1), 1)) with { Trials = 1001 };
        Measured[] runs = [.. Enumerable.Range(0, 100).Select(seed => (model with { Seed = seed, Threads = 1 }).PageDelaySlots(Variance, 1))];
        double scatter = MathNet.Numerics.Statistics.Statistics.StandardDeviation(runs.Select(run => run.Mean));

        Assert.Equal(runs[7], (model with { Seed = 7, Threads = 3 }).PageDelaySlots(Variance, 1));
        Assert.Equal(1, scatter / runs.Average(run => run.StandardError), 4 / Math.Sqrt(2 * runs.Length));
    }

    [Fact]
    public void A_quiet_stretch_that_no_run_survives_is_refused() =>
        Assert.Contains("Raise the threshold", Assert.Throws<InputException>(() => (MatrixModel.Bank(4) with { Trials = 8 }).PageDelaySlots(Variance, 0.01, 10_000)).Message);

    // Seeds are fixed, and four standard errors keep a change of seed from failing by chance.
    private static void Near(double expected, Measured measured, double expectedError = 0) =>
        Assert.Equal(expected, measured.Mean, 4 * double.Hypot(measured.StandardError, expectedError));
}
