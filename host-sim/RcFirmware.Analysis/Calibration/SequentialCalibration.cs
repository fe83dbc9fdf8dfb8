using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Calibration;

/// <summary>
/// Sets the sequential test's settling rate and margin. The first of M noisy copies of a sum
/// crosses early, so Wald's thresholds alone would give more errors than were asked.
/// </summary>
public static class SequentialCalibration
{
    private const double PilotNodeSlots = 2e6;
    private const int PilotRounds = 6000;
    private const int MarginSteps = 6;

    // The asked rate is a limit, not a mean, so the fit aims a little under it.
    private const double Aim = 0.85;

    // A large margin is right only for the loss it was fitted to, so it must win clearly.
    private const double FavourForLowMargin = 0.02;

    private static readonly double[] Rates = [0.7, 0.45, 0.3, 0.2, 0.12, 0.07, 0.04, 0.02, 0.01];

    /// <summary>
    /// The plan with the fastest settings that keep the asked error rate.
    /// The thesis's rule, and a given margin, are left alone.
    /// </summary>
    public static NetworkPlan Calibrate(NetworkPlan plan, Experiment experiment)
    {
        DetectionSettings settings = plan.Detection();
        bool hasSettling = plan.Settings.Text("settling") is not null;
        if (plan.Settings.Text("margin") is not null || (settings.Rule == SharingRule.Thesis && !hasSettling))
        {
            return plan;
        }

        double cost = TestEvaluation.NodeSlotsPerRound(plan);
        int rounds = (int)Math.Clamp(PilotNodeSlots * experiment.Effort / cost, 100, PilotRounds);
        WorkLimit.Require(rounds * cost * Rates.Length);

        if (settings.Rule == SharingRule.Totals)
        {
            return plan.With("margin", FitMargin(plan, 0, 5 * rounds, experiment.Part(1, 0, 1)).Margin);
        }

        double[] rates = hasSettling ? [settings.Settling] : Rates;
        (double Rate, double Margin, double Cost) best = (rates[0], 0, double.PositiveInfinity);
        for (int i = 0; i < rates.Length; i++)
        {
            (double margin, double slots) =
                FitMargin(plan.With("settling", rates[i]), 0, rounds, experiment.Part(0, 0.1 * i, 0.1 * (i + 1)));
            double weighed = slots * (1 + (FavourForLowMargin * margin));
            best = weighed < best.Cost ? (rates[i], margin, weighed) : best;

            // Once no margin is needed, slower settling only adds lag.
            if (margin == 0)
            {
                break;
            }
        }

        plan = plan.With("settling", best.Rate);
        return plan.With("margin", FitMargin(plan, best.Margin, 5 * rounds, experiment.Part(1, 0.9, 1)).Margin);
    }

    // The error rate falls as e^−margin at best, and more slowly where spikes cause the errors,
    // so the slope is measured on the way.
    private static (double Margin, double Slots) FitMargin(NetworkPlan plan, double margin, int rounds, Experiment experiment)
    {
        DetectionSettings settings = plan.Detection();
        double logAsked = Math.Log(Aim * (settings.Error + settings.Miss) / 2);
        (double slope, double lastMargin, double lastExcess) = (1, double.NaN, 0);
        for (int step = 1; ; step++)
        {
            RoundTotals totals = NetworkRounds.Run(plan.With("margin", margin), rounds, experiment);
            double excess = Math.Log(totals.ExpectedErrorRate + totals.ExpectedErrorUncertainty) - logAsked;
            slope = Math.Abs(margin - lastMargin) > 0.3 ? Math.Clamp((lastExcess - excess) / (margin - lastMargin), 0.1, 1) : slope;
            (lastMargin, lastExcess) = (margin, excess);
            margin = Math.Round(Math.Clamp(margin + (excess / slope), 0, 100), 3);
            if (Math.Abs(excess) < 0.1 || margin == lastMargin || step == MarginSteps)
            {
                return (margin, totals.Slots.Result.Mean * (margin - logAsked) / (lastMargin - logAsked));
            }
        }
    }
}
