using RcFirmware.Analysis.Matrix;
using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>What many rounds of a hypothesis test came to, half under each hypothesis.</summary>
/// <param name="Doubt">For each decision, the chance that it was wrong given every sample of its round.</param>
internal readonly record struct RoundTotals(Tally FalseAlarms, Tally Detections, Tally Slots, Tally Doubt)
{
    /// <summary>Has the mean of the error rate and far less noise than a count of rare errors.</summary>
    public double ExpectedErrorRate => Math.Max(Doubt.Result.Mean, double.Epsilon);

    public double ExpectedErrorUncertainty => Doubt.Result.StandardError;

    public static RoundTotals Sum(IEnumerable<RoundTotals> chunks) => chunks.Aggregate((a, b) =>
        new(a.FalseAlarms + b.FalseAlarms, a.Detections + b.Detections, a.Slots + b.Slots, a.Doubt + b.Doubt));

    public RoundTotals Add(bool underH1, bool decidedH1, double slots) => underH1
        ? this with { Detections = Detections + (decidedH1 ? 1 : 0), Slots = Slots + slots }
        : this with { FalseAlarms = FalseAlarms + (decidedH1 ? 1 : 0), Slots = Slots + slots };
}

/// <summary>Runs real nodes through round after round of a sequential or fixed-sample test.</summary>
internal static class NetworkRounds
{
    /// <summary>A round lasts from one published decision to the next, so reaching agreement counts against it.</summary>
    public static RoundTotals Run(NetworkPlan plan, int rounds, Experiment experiment)
    {
        IEvidence ratio = Drift.Sides(new DetectionSettings(plan.Settings.With("evidence", "llr")))[0];
        double mostSlotsPerRound = 1000 * TestEvaluation.NodeSlotsPerRound(plan) / plan.Nodes;
        return RoundTotals.Sum(experiment.Run((chunk, seed) =>
        {
            SimulatedNetwork network = new SimulatedNetwork(plan, seed).Form();
            int share = Experiment.Share(rounds, chunk | 1);
            return RunChunk(network, ratio, chunk % 2 == 1, share, mostSlotsPerRound, seed);
        }));
    }

    private static RoundTotals RunChunk(
        SimulatedNetwork network, IEvidence ratio, bool underH1, int rounds, double mostSlotsPerRound, long seed)
    {
        var model = new ModelSensor(network.Detection, Rng.Split(seed, -1));
        RoundTotals totals = default;
        double logRatio = 0;
        double startedAt = network.Time;
        bool first = true;
        network.Published += (_, decision) =>
        {
            if (!decision.IsOwn)
            {
                return;
            }

            // The first round began raggedly, while the network formed.
            bool h1 = decision.Outcome == Outcome.H1;
            if (!first && totals.Slots.Count < rounds)
            {
                double doubt = 1 / (1 + Math.Exp(h1 ? logRatio : -logRatio));
                totals = totals.Add(underH1, h1, network.Time - startedAt) with { Doubt = totals.Doubt + doubt };
            }

            (first, logRatio, startedAt) = (false, 0, network.Time);
        };

        Sensor sensor = (_, _) =>
        {
            double z = model.Draw(underH1);
            logRatio += ratio.Evaluate(z);
            return z;
        };
        while (totals.Slots.Count < rounds)
        {
            network.Step(sensor);
            network.ClearDecisions();
            if (network.Time - startedAt > mostSlotsPerRound)
            {
                throw new InputException("The nodes reach no decision with these settings. Check 'shift' and 'clip'.");
            }
        }

        return totals;
    }
}
