using RcFirmware.Analysis.Calibration;
using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Tests.Evaluation;

public class TotalsRuleTests
{
    private const string Up = "rule = totals\ndirection = up\nshift = 0.25\n";

    [Fact]
    public void With_half_the_frames_lost_the_delay_is_within_a_slot_of_the_central_one()
    {
        // R spc gives the central test 21.25 slots at its threshold for the same 10,000 slots between false alarms.
        PageDetector nodes = PageDetector.Network(Plan(Up + "threshold = 7.6", 10) with { Loss = 0.5 });

        (Figure crossed, Figure published) = nodes.Delays(new Experiment(1), 1200, reach: 10);

        Assert.Equal(21.75, crossed.Value, tolerance: 0.5 + (crossed.High - crossed.Low));
        Assert.InRange(published.Value - crossed.Value, 0.01, 1);
    }

    [Fact]
    public void The_fixed_sample_test_reaches_theorem_2s_detection_probability()
    {
        NetworkPlan plan = Plan("rule = totals\ntask = fss\nshift = 0.5\nsamples = 10\nmixing = 3", 4);

        Figure rate = TestEvaluation.Run(plan, 4000, new Experiment(1)).Network.DetectionRate;

        Assert.Equal(0.79840, rate.Value, tolerance: rate.High - rate.Low);
    }

    [Fact]
    public void Calibration_finds_no_faster_rule_than_totals_in_range_and_writes_no_settling()
    {
        var experiment = new Experiment(1) { Effort = 0.2 };
        NetworkPlan plan = ModelCalibration.Calibrate(Plan("rule = totals\ndirection = up\nshift = 1", 3), 50, experiment);

        Assert.Null(plan.Settings.Text("settling"));
        Assert.Null(FasterRule.Find(plan, 50, experiment));
    }

    private static NetworkPlan Plan(string settings, int nodes) => ModelCalibration.ForModelSensors(
        new NetworkPlan(SettingsFile.Parse(settings, "test"), Topology.Parse("complete", nodes, 1)) { Loss = 0.2 });
}
