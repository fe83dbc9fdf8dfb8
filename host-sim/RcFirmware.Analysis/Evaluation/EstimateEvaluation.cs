using RcFirmware.Analysis.Matrix;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>Mean-square errors, in σ².</summary>
public sealed record EstimateReport(Figure Network, Figure Central, int Trials);

/// <summary>Measures the nodes' estimates of the mean, beside the mean of the very same samples.</summary>
public static class EstimateEvaluation
{
    private const int UsualTrials = 3000;
    private const int FormingSlots = 100;

    // Not zero, which an estimator that lost its evidence would get right.
    private const double TrueMean = 3;

    public static EstimateReport Run(NetworkPlan plan, int slots, int? trials, Experiment experiment)
    {
        int count = WorkLimit.Trials(trials, UsualTrials, (double)plan.Nodes * (slots + FormingSlots));
        DetectionSettings settings = plan.Detection();
        (Tally Network, Tally Central)[] chunks = experiment.Run((chunk, seed) =>
        {
            (Tally network, Tally central) = (default, default);
            for (int trial = Experiment.Share(count, chunk); trial > 0; trial--)
            {
                SimulatedNetwork nodes = new SimulatedNetwork(plan, Rng.Split(seed, trial), settings).Form();
                (double atNodes, double atCentre) = SquareErrors(nodes, slots, Rng.Split(seed, -trial));
                (network, central) = (network + atNodes, central + atCentre);
            }

            return (network, central);
        });
        return new(Figure.Mean(chunks.Select(chunk => chunk.Network)), Figure.Mean(chunks.Select(chunk => chunk.Central)), count);
    }

    private static (double Network, double Central) SquareErrors(SimulatedNetwork network, int slots, long seed)
    {
        var model = new ModelSensor(network.Detection, seed);
        int nodes = network.Boards.Count;
        double forgettingSlots = network.Detection.ForgettingSlots;
        int[] taken = new int[nodes];
        (double sum, double count, double squares, int judged) = (0, 0, 0, 0);

        // A node never trusts its first reading, so the slots are counted from its second.
        Sensor sensor = (node, _) =>
        {
            int slot = taken[node]++;
            double reading = slot <= slots ? TrueMean + model.Draw(false) : double.NaN;
            if (slot >= 1 && slot <= slots)
            {
                double weight = forgettingSlots > 0 ? Math.Pow(1 - (1 / forgettingSlots), slots - slot) : 1;
                (sum, count) = (sum + (weight * reading), count + weight);
            }

            return reading;
        };
        while (judged < nodes)
        {
            network.Step(sensor);
            for (int node = 0; node < nodes; node++)
            {
                if (taken[node] > slots + 1 && taken[node] < int.MaxValue / 2)
                {
                    squares += Math.Pow(network.Boards[node].Node.Statistic - TrueMean, 2);
                    (taken[node], judged) = (int.MaxValue / 2, judged + 1);
                }
            }
        }

        return (squares / nodes, Math.Pow((sum / count) - TrueMean, 2));
    }
}
