using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Protocol;

/// <summary>Real nodes against the thesis's matrices, multiplied out in doubles from the pairs seen on the air.</summary>
public class ThesisRuleTests
{
    private const int Nodes = 7;
    private const double Shift = 0.25;

    [Theory]
    [InlineData("task = sprt; margin = 100; error = 1e-12", "complete", 5)] // eq:basic0 with α = 1 and β = M
    [InlineData("task = sprt; margin = 100; error = 1e-12", "ring:1", 1)]
    [InlineData("task = page", "complete", 5)] // eq:recursion2
    [InlineData("task = page", "line", 12)]
    public void Nodes_match_s_equals_W_of_s_plus_M_t_of_x(string task, string topology, int exchanges)
    {
        NetworkPlan plan = Bench.Plan($"{task}; rule = thesis; mean = 0; shift = {Shift}; direction = up", Nodes, topology, loss: 0);
        SimulatedNetwork network = (plan.With("exchange-rate", (double)exchanges / Nodes) with { Aligned = true }).Formed();
        network.Run(200, Bench.Silent);
        double[,] w = Identity();
        int pairs = 0;
        network.Air.Tap = (_, frame) =>
        {
            if (frame[Frame.Kind] == (int)FrameKind.Request)
            {
                w = Product(Pairwise(frame[Frame.From] - 1, frame[Frame.To] - 1), w);
                pairs++;
            }
        };

        var rng = new Rng(3);
        double[] s = new double[Nodes];
        for (int slot = 0; slot < 150; slot++)
        {
            double[] x = [.. s.Select(_ => rng.Gaussian() + (Shift / 2))];
            w = Identity();
            network.Step((node, _) => x[node]);

            // A node judges a slot as the next begins.
            Assert.Equal(s, network.Running().Select(node => node.Statistic), (a, b) => Math.Abs(a - b) < 1e-6);
            double[] sum = [.. s.Zip(x, (state, reading) => state + (Nodes * ((Shift * reading) - (Shift * Shift / 2))))];
            s = [.. Enumerable.Range(0, Nodes).Select(i => sum.Select((value, j) => w[i, j] * value).Sum()).Select(value => task == "task = page" ? Math.Max(0, value) : value)];
        }

        Assert.Equal(150 * exchanges, pairs);
    }

    private static double[,] Identity() => Matrix((i, j) => i == j ? 1 : 0);

    // eq:Wij: I − (e_a − e_b)(e_a − e_b)ᵀ / 2
    private static double[,] Pairwise(int a, int b) => Matrix((i, j) => (i == j ? 1 : 0) - (Difference(i, a, b) * Difference(j, a, b) / 2.0));

    private static int Difference(int i, int a, int b) => (i == a ? 1 : 0) - (i == b ? 1 : 0);

    private static double[,] Product(double[,] left, double[,] right) => Matrix((i, j) => Enumerable.Range(0, Nodes).Sum(k => left[i, k] * right[k, j]));

    private static double[,] Matrix(Func<int, int, double> entry)
    {
        double[,] matrix = new double[Nodes, Nodes];
        for (int i = 0; i < Nodes * Nodes; i++)
        {
            matrix[i / Nodes, i % Nodes] = entry(i / Nodes, i % Nodes);
        }

        return matrix;
    }
}
