using MathNet.Numerics;
using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Calibration;

/// <summary>Sets Page's thresholds and the settling rate for a model network, by running its real nodes.</summary>
public static class PageCalibration
{
    private const double PilotNodeSlots = 3e6;
    private const int PilotDelays = 1500;
    private const double LeastSettling = 0.002;

    // Delay is flat near its best. Of rates within a hundredth of one another, the faster is
    // kept, as it answers sooner to a change larger than the one planned for.
    private const double FavourForSpeed = 0.01;

    /// <summary>The plan with settings that give this mean time between false alarms. A settling rate it already has is kept.</summary>
    public static NetworkPlan Calibrate(NetworkPlan plan, double intervalSlots, Experiment experiment)
    {
        DetectionSettings settings = plan.Detection();

        // A hybrid's two tests share the false alarms equally.
        double eachInterval = settings.Statistic == PageStatistic.Hybrid ? 2 * intervalSlots : intervalSlots;
        NetworkPlan calibrated = plan;
        if (settings.Statistic != PageStatistic.Bank)
        {
            if (settings.Rule == SharingRule.Settled && plan.Settings.Text("settling") is null)
            {
                double settling = ChooseSettling(SumAlone(plan), eachInterval, experiment.Part(0, 0, 0.4));
                calibrated = calibrated.With("settling", settling);
            }

            double threshold = SumThreshold(SumAlone(calibrated), eachInterval, experiment.Part(1, 0.4, 1));
            calibrated = calibrated.With("threshold", threshold);
        }

        if (settings.Statistic != PageStatistic.Sum)
        {
            double lone = PageThreshold.Ideal(settings, 1, eachInterval * plan.Nodes, experiment.Part(2, 1, 1));
            calibrated = calibrated.With("lone-threshold", lone);
        }

        return calibrated;
    }

    private static NetworkPlan SumAlone(NetworkPlan plan) =>
        (plan with { Settings = plan.Settings.With("statistic", "sum") }).With("threshold", DetectionSettings.NoThreshold);

    private static double SumThreshold(NetworkPlan plan, double intervalSlots, Experiment experiment)
    {
        bool isFar = intervalSlots * plan.Nodes > PageThreshold.FinalNodeSlots / 20;
        double nodeSlots = PageThreshold.FinalNodeSlots * (isFar ? 2 : 1);
        return PageThreshold.Simulated(PageDetector.Network(plan), plan.Nodes, intervalSlots, nodeSlots, experiment);
    }

    private static double ChooseSettling(NetworkPlan plan, double intervalSlots, Experiment experiment)
    {
        double drift = Drift.PerSample(plan.Detection()) * plan.Nodes;
        double roughDelay = 1 + (Math.Log(2 + (intervalSlots * drift)) / drift);
        List<double> logRates = [];
        List<double> costs = [];
        double rate = Math.Clamp(2.5 / Math.Sqrt(roughDelay), 32 * LeastSettling, 1);
        for (; rate >= LeastSettling && (costs.Count < 5 || costs[^1] <= costs.Min()); rate /= 2)
        {
            // Every rate sees the same noise and the same lost frames, which sharpens the comparison.
            double from = Math.Min(costs.Count / 5.0, 1);
            NetworkPlan tried = plan.With("settling", rate);
            double threshold = PageThreshold.Simulated(
                PageDetector.Network(tried), plan.Nodes, intervalSlots, PilotNodeSlots, experiment.Part(0, from, from));
            PageDetector detector = PageDetector.Network(tried.With("threshold", threshold));
            double affordable = 2 * PilotNodeSlots * experiment.Effort / detector.NodeSlotsPerDelay;
            int trials = (int)Math.Clamp(affordable, 2 * Experiment.Chunks, PilotDelays);
            WorkLimit.Require(trials * detector.NodeSlotsPerDelay * 5);
            Experiment timing = experiment.Part(1, from, Math.Min(from + 0.2, 1));
            double delay = detector.Delays(timing, trials, plan.Nodes).Crossed.Value;
            logRates.Add(Math.Log(rate));
            costs.Add(Math.Log(double.IsNaN(delay) ? intervalSlots : delay) - (FavourForSpeed * Math.Log(rate)));
        }

        // A parabola through the pilots averages out their noise.
        double[] x = [.. logRates.TakeLast(5)];
        Func<double, double> cost = Fit.PolynomialFunc(x, [.. costs.TakeLast(5)], 2);
        return Math.Round(Math.Exp(Generate.LinearSpaced(33, x[^1], x[0]).MinBy(cost)), 3);
    }
}
