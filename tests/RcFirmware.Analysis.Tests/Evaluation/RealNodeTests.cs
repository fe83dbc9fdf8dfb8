using RcFirmware.Analysis.Calibration;
using RcFirmware.Analysis.Evaluation;
using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Theory;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Tests.Evaluation;

/// <summary>Real nodes held against the matrix model, the closed forms and published values. Tolerances are four standard errors.</summary>
public class RealNodeTests
{
    private const string MeanUp = "mean = 0\nshift = 0.25\ndirection = up\n";

    private static readonly MatrixModel FiveExchanges = MatrixModel.RunningConsensus(new Gossip(Topology.Parse("complete", 10, 1), 5));

    [Fact]
    public void Under_eq_recursion2_nodes_alarm_as_the_matrix_model_does()
    {
        PageDetector nodes = PageDetector.Network(Thesis(MeanUp + "threshold = 14"));
        GaussianChange change = GaussianChange.OfMean(0.25);

        // The matrix model starts from zero, and the nodes from wherever an alarm left them: a few slots in hundreds.
        AssertAgree(FiveExchanges.PageFalseAlarmSlots(change, 14), nodes.FalseAlarmSlots(new Experiment(1), 500, 1e8));
        AssertAgree(FiveExchanges.PageDelaySlots(change, 14, quietSlots: 25), nodes.Delays(new Experiment(2), 2000, reach: 10).Crossed);
    }

    [Fact]
    public void Under_eq_decseq2_nodes_err_as_the_matrix_model_does()
    {
        TestFigures nodes = TestEvaluation.Run(Thesis("task = sprt\nshift = 0.1"), 4000, new Experiment(1)).Network;
        SequentialResult matrix = FiveExchanges.Sequential(Hypotheses.Of(GaussianChange.OfMean(0.1)), HypothesisTests.SequentialThresholds(0.01, 0.01));

        AssertAgree(matrix.ErrorRate, nodes.ErrorRate);

        // A round also takes the slot in which it is agreed.
        AssertAgree(matrix.Slots with { Mean = matrix.Slots.Mean + 1 }, nodes.MeanSlots);
    }

    [Fact]
    public void The_fixed_sample_test_reaches_theorem_2s_detection_probability_on_a_lossy_network()
    {
        TestReport report = TestEvaluation.Run(Lossy("task = fss\nshift = 0.2\nsamples = 25"), 3000, new Experiment(1));

        foreach (TestFigures figures in new[] { report.Network, report.Central })
        {
            AssertAgree(new Measured(0.79840, 0), figures.DetectionRate);
            AssertAgree(new Measured(0.01, 0), figures.FalseAlarmRate);
        }
    }

    [Theory]
    [InlineData("model = variance\nsigma-ratio = 1.2")]
    [InlineData("model = mixture\nshift = 0.3")]
    public void The_fixed_sample_test_keeps_its_false_alarm_rate_with_other_evidence(string model) => AssertAgree(
        new Measured(0.05, 0), TestEvaluation.Run(Lossy($"task = fss\nsamples = 5\nerror = 0.05\n{model}"), 4000, new Experiment(1)).Network.FalseAlarmRate);

    [Fact]
    public void The_estimate_has_the_central_variance_of_eq_gamma()
    {
        EstimateReport report = EstimateEvaluation.Run(Lossy("task = estimate"), 1000, 200, new Experiment(1));

        AssertAgree(new Measured(1e-4, 0), report.Central);
        Assert.InRange(report.Network.Value / report.Central.Value, 1, 1.03);
    }

    [Fact]
    public void The_reference_detectors_match_R_spc()
    {
        DetectionSettings settings = Lossy(MeanUp).Detection();

        Assert.Equal(7.132, PageThreshold.Ideal(settings, 10, 10_000, new Experiment(1)), tolerance: 0.002);
        AssertAgree(new Measured(21.25, 0), PageDetector.Ideal(settings, 1, 10, 7.132).Delays(new Experiment(1), 10_000, 10).Crossed);
        AssertAgree(new Measured(138.28, 0), PageDetector.Ideal(settings, 1, 1, 5.475).Delays(new Experiment(1), 10_000, 1).Crossed);
        AssertAgree(new Measured(1000, 0), PageDetector.Ideal(settings, 10, 1, 5.475).FalseAlarmSlots(new Experiment(1), 200, 1e8));
    }

    [Theory]
    [InlineData("sum")]
    [InlineData("hybrid\nsettling = 0.16")]
    public void Calibration_gives_the_asked_interval_on_runs_it_did_not_see(string statistic)
    {
        NetworkPlan plan = PageCalibration.Calibrate(Lossy(MeanUp + $"statistic = {statistic}"), 400, new Experiment(1) { Effort = 0.04 });

        // 400 alarms measure to 5%, and calibration at this effort is about as good.
        Assert.Equal(0, Math.Log(PageDetector.Network(plan).FalseAlarmSlots(new Experiment(2), 400, 1e8).Value / 400), tolerance: 4 * 0.07);
    }

    [Fact]
    public void The_sequential_test_is_calibrated_to_the_asked_error_on_a_sparse_network()
    {
        NetworkPlan ring = Lossy("task = sprt\nshift = 0.2\nerror = 0.03") with { Topology = Topology.Parse("ring:1", 10, 1) };
        NetworkPlan plan = SequentialCalibration.Calibrate(ring, new Experiment(1) { Effort = 0.1 });

        Assert.True(TestEvaluation.Run(ring.With("settling", 0.7), 2000, new Experiment(2)).Network.ErrorRate.Low > 0.06);
        Assert.InRange(TestEvaluation.Run(plan, 3000, new Experiment(2)).Network.ErrorRate.Value, 0.01, 0.03 + (4 * Math.Sqrt(0.03 / 3000)));
    }

    [Fact]
    public void The_tail_reaches_far_beyond_the_run()
    {
        // One peak every other slot, exponential with scale 2: an interval of n slots needs 2·ln(n/2).
        var rng = new Rng(1);
        var tail = new ExcursionTail(holdSlots: 0);
        for (int peak = 0; peak < 40_000; peak++)
        {
            tail.Add(-2 * Math.Log(1 - rng.Uniform()), 1);
            tail.Add(0, 0);
        }

        Assert.Equal(2 * Math.Log(5e7), tail.Threshold(1e8, 10_000), tolerance: 4 * 2 * Math.Log(1e4 / 8e-4) / Math.Sqrt(1e4));
        Assert.Equal(2 * Math.Log(50), tail.Threshold(99, 100), tolerance: 4 * 2 / Math.Sqrt(800));
    }

    private static NetworkPlan Lossy(string settings) => new(SettingsFile.Parse(settings, "test"), Topology.Parse("complete", 10, 1)) { Loss = 0.2 };

    private static NetworkPlan Thesis(string settings) => Lossy(settings + "\nrule = thesis\nexchange-rate = 0.5") with { Loss = 0, Aligned = true };

    private static void AssertAgree(Measured expected, Figure measured) =>
        Assert.Equal(expected.Mean, measured.Value, tolerance: 4 * double.Hypot(expected.StandardError, (measured.High - measured.Low) / 3.92));
}
