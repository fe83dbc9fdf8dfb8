using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Evaluation;

/// <param name="DelaySlots">Until the first node crosses its threshold.</param>
/// <param name="PublishedDelaySlots">Until every node has consented. An ideal detector has nobody to ask.</param>
public sealed record PageFigures(double Threshold, Figure FalseAlarmSlots, Figure DelaySlots, Figure PublishedDelaySlots);

public sealed record PageReport(PageFigures Network, PageFigures Central, PageFigures SingleSensor, PageFigures Bank);

/// <summary>Measures Page's test on real nodes, beside the central detector, one sensor and the bank.</summary>
/// <param name="IntervalSlots">What the plan was calibrated to, and the others will be. Null gives them all the plan's threshold.</param>
/// <param name="Reach">How many nodes the change reaches. The single sensor is one of them.</param>
/// <param name="Trials">False alarms to wait for; ten times as many delays are timed, being so much cheaper.</param>
public sealed record PageEvaluation(NetworkPlan Plan, double? IntervalSlots, int Reach, int? Trials)
{
    private const int UsualAlarms = 1000;
    private const int DelaysPerAlarm = 10;

    public PageReport Run(Experiment experiment)
    {
        DetectionSettings settings = Plan.Detection();
        double threshold = settings.Statistic == PageStatistic.Bank ? settings.LoneThreshold : settings.Threshold;
        PageFigures Ideal(int groups, int groupSize, Experiment part)
        {
            double own = IntervalSlots is { } interval
                ? PageThreshold.Ideal(settings, groupSize, interval * groups, part.Part(2, 0, 0))
                : threshold;
            return Measure(PageDetector.Ideal(settings, groups, groupSize, own), own, part);
        }

        return new(
            Measure(PageDetector.Network(Plan), threshold, experiment.Part(0, 0, 0.85)),
            Ideal(1, Plan.Nodes, experiment.Part(1, 0.85, 0.9)),
            Ideal(1, 1, experiment.Part(2, 0.9, 0.92)),
            Ideal(Plan.Nodes, 1, experiment.Part(3, 0.92, 1)));
    }

    /// <summary>Refuses, before any work is done, a number of trials that could not be run.</summary>
    public void RequireFeasible() => WorkLimit.Require((Trials ?? 0) * (IntervalSlots ?? 0) * Plan.Nodes);

    private PageFigures Measure(PageDetector detector, double threshold, Experiment experiment)
    {
        // Twice the expected work, so that the limit rarely cuts a run short.
        double mostNodeSlots = Math.Max(1.5 * WorkLimit.Usual, 2.0 * (Trials ?? 0) * (IntervalSlots ?? 0) * Plan.Nodes);
        int affordable = WorkLimit.Trials(null, DelaysPerAlarm * (Trials ?? UsualAlarms), 2 * detector.NodeSlotsPerDelay);
        int delays = WorkLimit.Trials(Math.Max(affordable, Trials ?? 0), 0, detector.NodeSlotsPerDelay);
        Figure interval = detector.FalseAlarmSlots(experiment.Part(0, 0, 0.7), Trials ?? UsualAlarms, mostNodeSlots);
        (Figure crossed, Figure published) = detector.Delays(experiment.Part(1, 0.7, 1), delays, Reach);
        return new(threshold, interval, crossed, published);
    }
}
