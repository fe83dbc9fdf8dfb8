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
            NetworkPlan sum = (plan with { Settings = plan.Settings.With("statistic", "sum") }).With("threshold", DetectionSettings.NoThreshold);
            bool given = plan.Settings.Text("settling") is not null || settings.Settling == 1;
            double settling = given ? settings.Settling : ChooseSettling(sum, eachInterval, experiment.Part(0, 0, 0.4));
            double nodeSlots = PageThreshold.FinalNodeSlots * (eachInterval * plan.Nodes > PageThreshold.FinalNodeSlots / 20 ? 2 : 1);
            double threshold = PageThreshold.Simulated(PageDetector.Network(sum.With("settling", settling)), plan.Nodes, eachInterval, nodeSlots, experiment.Part(1, 0.4, 1));
            calibrated = calibrated.With("settling", settling).With("threshold", threshold);
        }

        return settings.Statistic == PageStatistic.Sum
            ? calibrated
            : calibrated.With("lone-threshold", PageThreshold.Ideal(settings, 1, eachInterval * plan.Nodes, experiment.Part(2, 1, 1)));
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
            double threshold = PageThreshold.Simulated(PageDetector.Network(tried), plan.Nodes, intervalSlots, PilotNodeSlots, experiment.Part(0, from, from));
            PageDetector detector = PageDetector.Network(tried.With("threshold", threshold));
            int trials = (int)Math.Clamp(2 * PilotNodeSlots * experiment.Effort / detector.NodeSlotsPerDelay, 2 * Experiment.Chunks, PilotDelays);
            WorkLimit.Require(trials * detector.NodeSlotsPerDelay * 5);
            double delay = detector.DelaySlots(experiment.Part(1, from, Math.Min(from + 0.2, 1)), trials, plan.Nodes).Value;
            logRates.Add(Math.Log(rate));
            costs.Add(Math.Log(double.IsNaN(delay) ? intervalSlots : delay) - (FavourForSpeed * Math.Log(rate)));
        }

        // A parabola through the pilots averages out their noise.
        double[] x = [.. logRates.TakeLast(5)];
        Func<double, double> cost = Fit.PolynomialFunc(x, [.. costs.TakeLast(5)], 2);
        return Math.Round(Math.Exp(Generate.LinearSpaced(33, x[^1], x[0]).MinBy(cost)), 3);
    }
}
