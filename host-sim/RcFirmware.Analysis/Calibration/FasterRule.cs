using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Calibration;

/// <summary>The finding that a model network would decide clearly sooner under the other rule.</summary>
/// <param name="Slots">The mean time until a decision is published, under that rule.</param>
/// <param name="PresentSlots">The same under the rule that was calibrated.</param>
public sealed record FasterRule(SharingRule Rule, double Slots, double PresentSlots)
{
    // The other rule is calibrated only roughly, which moves its delay by a few hundredths.
    private const double RoughEffort = 0.05;
    private const double ClearShare = 0.9;
    private const double NodeSlots = 1e6;
    private const int MostTrials = 2000;

    private static readonly string[] KeysOfOneRule = ["settling", "margin"];

    /// <summary>Null where the other rule is not clearly faster, or cannot be used or compared.</summary>
    /// <param name="plan">Calibrated, for model sensors.</param>
    /// <param name="intervalSlots">For Page's test, what it was calibrated to.</param>
    public static FasterRule? Find(NetworkPlan plan, double? intervalSlots, Experiment experiment)
    {
        DetectionSettings settings = plan.Detection();
        bool isTimed = settings.Task == NodeTask.Sprt || (settings.Task == NodeTask.Page && intervalSlots is not null);
        bool hasChoice = plan.Nodes is > 1 and <= DetectionSettings.MaxTotalsNodes
            && settings.Statistic != PageStatistic.Bank;
        if (!isTimed || !hasChoice)
        {
            return null;
        }

        SharingRule rule = settings.Rule == SharingRule.Totals ? SharingRule.Settled : SharingRule.Totals;
        try
        {
            Experiment rough = experiment.Part(0, 0, 0.8).WithEffort(RoughEffort);
            NetworkPlan rival = ModelCalibration.Calibrate(Under(rule, plan), intervalSlots, rough);
            Figure other = PublishedSlots(rival, experiment.Part(1, 0.8, 0.9));
            Figure present = PublishedSlots(plan, experiment.Part(1, 0.9, 1));
            bool clear = other.Value < ClearShare * present.Value && other.High < present.Low;
            return clear ? new FasterRule(rule, other.Value, present.Value) : null;
        }
        catch (InputException)
        {
            // The other rule does not work on this network, which is no fault of the calibration asked for.
            return null;
        }
    }

    private static NetworkPlan Under(SharingRule rule, NetworkPlan plan)
    {
        SettingsFile settings = plan.Settings.ToArray()
            .Where(setting => setting.Node is null && !KeysOfOneRule.Contains(setting.Key))
            .Aggregate(SettingsFile.Empty, (file, setting) => file.With(setting.Key, setting.Value));
        return plan with { Settings = settings.With("rule", rule.ToString().ToLowerInvariant()) };
    }

    private static Figure PublishedSlots(NetworkPlan plan, Experiment experiment)
    {
        if (plan.Detection().Task == NodeTask.Sprt)
        {
            return Figure.Mean([NetworkRounds.Run(plan, Trials(TestEvaluation.NodeSlotsPerRound(plan)), experiment).Slots]);
        }

        PageDetector detector = PageDetector.Network(plan);
        return detector.Delays(experiment, Trials(detector.NodeSlotsPerDelay), plan.Nodes).Published;
    }

    private static int Trials(double nodeSlotsEach) =>
        (int)Math.Clamp(NodeSlots / nodeSlotsEach, 4 * Experiment.Chunks, MostTrials);
}
