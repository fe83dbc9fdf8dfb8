using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Plots;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>Section 4.4.1, and the energy count of section 4.5.</summary>
internal static class FixedSampleFigure
{
    private const int Nodes = 10;
    private const int LastSlot = 3000;
    private const double FalseAlarmRate = 0.01;

    private static readonly (string Name, Gossip Gossip)[] Schemes =
    [
        ("1 pair", Study.Complete(Nodes, 1)),
        ("3 pairs", Study.Complete(Nodes, 3)),
        ("10 pairs", Study.Complete(Nodes, 10)),
        ("1 group of 3", Study.Complete(Nodes, 1, groupSize: 3)),
        ("1 group of 4", Study.Complete(Nodes, 1, groupSize: 4)),
    ];

    public static void Run(Study study)
    {
        Chart chart = study.Draw("4.2", "the fixed-sample test", new("Samples from each node, n", AxisScale.Log),
            "Ten nodes, a shift of 1/√n, and the central threshold for 1% false alarms. "
                + "Points are simulated at one node. "
            + "Lines, which the thesis lacks, take that node's statistic as Gaussian with γ times the "
            + "central variance.");
        Panel detection = chart.AddPanel(new("Detection probability"));
        Panel falseAlarm = chart.AddPanel(new("False-alarm probability", AxisScale.Log));
        double limit = HypothesisTests.DetectionProbability(
            FalseAlarmRate, 1, HypothesisTests.Efficacy(Nodes, fisherInformation: 1));
        detection.Level("central", limit);
        falseAlarm.Level("central", FalseAlarmRate);

        int[] slots = Study.WholeLogSteps(1, LastSlot, 9);
        double[] fine = Study.LogSteps(1, LastSlot, 60);
        foreach ((int colour, (string name, Gossip gossip)) in Schemes.Index())
        {
            study.Progress((double)colour / Schemes.Length);
            var bounds = new ConsensusBounds(Nodes, new GossipSpectrum(gossip).PerSlot);
            (double FalseAlarm, double Detection)[] theory =
            [
                .. fine.Select(n =>
                    HypothesisTests.FixedSampleRates(
                        Change(n).Moments, n * Nodes, Threshold(n), bounds.Gamma(n).Upper)),
            ];
            FixedSampleResult[] simulated =
            [
                .. slots.Select(n =>
                    study.Fresh(Study.OneNodeOf(gossip)).FixedSample(Hypotheses.Of(Change(n)), n, Threshold(n))),
            ];
            detection.Line($"{name}: theory", fine, theory.Map(rates => rates.Detection), colour)
                .Markers(
                    $"{name}: simulated",
                    slots.Map(n => n),
                    simulated.Map(result => result.DetectionRate.Mean),
                    colour);
            falseAlarm.Line($"{name}: theory", fine, theory.Map(rates => rates.FalseAlarm), colour)
                .Markers(
                    $"{name}: simulated",
                    slots.Map(n => n),
                    simulated.Map(result => result.FalseAlarmRate.Mean),
                    colour);
            if (gossip.Exchanges == 10)
            {
                Measured reached = simulated[^1].DetectionRate;
                study.Compare(
                    "4.4",
                    $"p_d at one node, 10 pairs, n = {LastSlot}, simulated",
                    limit,
                    reached.Mean,
                    3 * reached.StandardError);
            }
        }

        study.Compare("4.5", "Energy of a pairwise average", 2, Schemes[0].Gossip.EnergyPerSlot, 1e-9);
        study.Compare("4.5", "Energy of a 3-wise average", 6, Schemes[3].Gossip.EnergyPerSlot, 1e-9);
        study.Compare("4.5", "Energy of a 4-wise average", 12, Schemes[4].Gossip.EnergyPerSlot, 1e-9);
    }

    private static GaussianChange Change(double slots) => GaussianChange.OfMean(1 / Math.Sqrt(slots));

    private static double Threshold(double slots) =>
        HypothesisTests.FixedSampleThreshold(Change(slots).Moments, slots * Nodes, FalseAlarmRate);
}
