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
    private const double PilotNodeSlots = 3e6;
    private const int PilotRounds = 6000;
    private const int MarginSteps = 3;

    // A large margin is right only for the loss it was fitted to, so it must win clearly.
    private const double FavourForLowMargin = 0.04;

    private static readonly double[] Rates = [0.7, 0.45, 0.3, 0.2, 0.12, 0.07, 0.04, 0.02, 0.01];

    /// <summary>The plan with the fastest settings that keep the asked error rate. The thesis's rule, and a given margin, are left alone.</summary>
    public static NetworkPlan Calibrate(NetworkPlan plan, Experiment experiment)
    {
        DetectionSettings settings = plan.Detection();
        if (plan.Settings.Text("margin") is not null || (settings.Settling == 1 && plan.Settings.Text("settling") is null))
        {
            return plan;
        }

        double asked = (settings.Error + settings.Miss) / 2;
        double cost = TestEvaluation.NodeSlotsPerRound(plan);
        int rounds = (int)Math.Clamp(PilotNodeSlots * experiment.Effort / cost, 100, PilotRounds);
        WorkLimit.Require(rounds * cost * Rates.Length);

        double[] rates = plan.Settings.Text("settling") is null ? Rates : [settings.Settling];
        (double Rate, double Margin, double Slots) best = (rates[0], 0, double.PositiveInfinity);
        for (int i = 0; i < rates.Length; i++)
        {
            RoundTotals totals = NetworkRounds.Run(plan.With("settling", rates[i]), rounds, experiment.Part(0, 0.1 * i, 0.1 * (i + 1)));
            double margin = Math.Max(0, Math.Log(totals.ExpectedErrorRate / asked));
            double slots = totals.Slots.Result.Mean * (1 + (margin / Math.Log(1 / asked)) + (FavourForLowMargin * margin));
            best = slots < best.Slots ? (rates[i], margin, slots) : best;

            // Once no margin is needed, slower settling only adds lag.
            if (margin == 0)
            {
                break;
            }
        }

        // The error rate falls about as e^−margin, so a few corrections settle it.
        plan = plan.With("settling", best.Rate);
        for (int step = 1; step <= MarginSteps; step++)
        {
            RoundTotals totals = NetworkRounds.Run(plan.With("margin", best.Margin), 2 * rounds, experiment.Part(step, 0.9, 1));
            double excess = Math.Log((totals.ExpectedErrorRate + totals.ExpectedErrorUncertainty) / asked);
            best.Margin = Math.Round(Math.Clamp(best.Margin + excess, 0, 100), 3);
            if (Math.Abs(excess) < 0.1 || best.Margin == 0)
            {
                break;
            }
        }

        return plan.With("margin", best.Margin);
    }
}
