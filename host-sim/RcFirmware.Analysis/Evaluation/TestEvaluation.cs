using MathNet.Numerics.Distributions;
using RcFirmware.Analysis.Theory;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Evaluation;

/// <param name="ErrorRate">The mean of the two error rates.</param>
public sealed record TestFigures(Figure ErrorRate, Figure FalseAlarmRate, Figure DetectionRate, Figure MeanSlots);

public sealed record TestReport(TestFigures Network, TestFigures Central, int Trials);

/// <summary>Measures the sequential or fixed-sample test on real nodes, beside a test that sees every sample.</summary>
public static class TestEvaluation
{
    private const int UsualTrials = 40_000;

    /// <param name="trials">Rounds in all, half under each hypothesis.</param>
    public static TestReport Run(NetworkPlan plan, int? trials, Experiment experiment)
    {
        DetectionSettings settings = plan.Detection();
        int rounds = Math.Max(Experiment.Chunks, WorkLimit.Trials(trials, UsualTrials, NodeSlotsPerRound(plan)));
        RoundTotals network = NetworkRounds.Run(plan, rounds, experiment.Part(0, 0, 0.9));
        RoundTotals central = settings.Task == NodeTask.Sprt
            ? CentralSequential(settings, plan.Nodes, rounds, experiment.Part(1, 0.9, 1))
            : CentralFixedSample(settings, plan.Nodes, rounds, experiment.Part(1, 0.9, 1));
        return new(Figures(network), Figures(central), (int)network.Slots.Count);
    }

    internal static double NodeSlotsPerRound(NetworkPlan plan)
    {
        DetectionSettings settings = plan.Detection();
        return settings.Task == NodeTask.Fss
            ? plan.Nodes * (settings.Samples + settings.MixingSlots + 2.0)
            : (Math.Log(1 / Math.Min(settings.Error, settings.Miss)) / Drift.PerSample(settings))
                + (plan.Nodes * (3 + (1 / settings.Settling)));
    }

    private static TestFigures Figures(RoundTotals totals) => new(
        Figure.Rate(totals.FalseAlarms.Sum + totals.Detections.Count - totals.Detections.Sum, totals.Slots.Count),
        Figure.Rate(totals.FalseAlarms.Sum, totals.FalseAlarms.Count),
        Figure.Rate(totals.Detections.Sum, totals.Detections.Count),
        Figure.Mean([totals.Slots]));

    private static RoundTotals CentralSequential(DetectionSettings settings, int nodes, int rounds, Experiment experiment)
    {
        Bounds thresholds = HypothesisTests.SequentialThresholds(settings.Error, settings.Miss);
        return Central(settings, rounds, experiment, draw =>
        {
            (double sum, int slots) = (0, 0);
            for (; sum > thresholds.Lower && sum < thresholds.Upper; slots++)
            {
                sum += draw(nodes);
            }

            return (sum >= thresholds.Upper, slots);
        });
    }

    private static RoundTotals CentralFixedSample(DetectionSettings settings, int nodes, int rounds, Experiment experiment)
    {
        long samples = (long)nodes * settings.Samples;
        double threshold = CentralThreshold(settings, samples);
        return Central(settings, rounds, experiment, draw => (draw(samples) >= threshold, settings.Samples));
    }

    // Exact for the Gaussian models; otherwise from the central limit theorem.
    private static double CentralThreshold(DetectionSettings settings, long samples)
    {
        IEvidence evidence = Drift.Sides(settings)[0];
        double point = Normal.InvCDF(0, 1, 1 - settings.Error);
        double atZero = evidence.Evaluate(0);
        double slope = evidence.Evaluate(1) - atZero;
        if (settings.Model == ChangeModel.Mean)
        {
            return (samples * atZero) + (point * Math.Abs(slope) * Math.Sqrt(samples));
        }

        if (settings.Model == ChangeModel.Variance)
        {
            double share = slope > 0 ? 1 - settings.Error : settings.Error;
            return (samples * atZero) + (slope * ChiSquared.InvCDF(samples, share));
        }

        (double mean, double deviation) = Drift.QuietMoments(settings);
        return (samples * mean) + (point * deviation * Math.Sqrt(samples));
    }

    private static RoundTotals Central(
        DetectionSettings settings, int rounds, Experiment experiment, Func<Func<long, double>, (bool H1, int Slots)> test) =>
        RoundTotals.Sum(experiment.Run((chunk, seed) =>
        {
            var sensor = new ModelSensor(settings, seed);
            IEvidence evidence = Drift.Sides(settings)[0];
            bool underH1 = chunk % 2 == 1;
            double Draw(long samples)
            {
                double sum = 0;
                for (; samples > 0; samples--)
                {
                    sum += evidence.Evaluate(sensor.Draw(underH1));
                }

                return sum;
            }

            RoundTotals totals = default;
            for (int round = Experiment.Share(rounds, chunk | 1); round > 0; round--)
            {
                (bool h1, int slots) = test(Draw);
                totals = totals.Add(underH1, h1, slots);
            }

            return totals;
        }));
}
