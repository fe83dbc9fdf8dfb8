using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests.Protocol;

/// <summary>365 days of 1 s slots at full <see cref="Effort"/>, on two nodes with a lossy link.</summary>
public class YearTests
{
    private static readonly int Quarter = Effort.Of(365 * 86_400 / 4);

    [Fact]
    public void A_cumulative_mean_of_pressure_in_pascals_stays_exact_and_allocates_nothing()
    {
        SimulatedNetwork network = (Bench.Plan("task = estimate; sigma = 10", 2) with { DelayMs = 0 }).Formed();
        var rng = new Rng(1);
        (double excess, long count) = (0, 0);
        Sensor sensor = (node, _) =>
        {
            double offset = rng.Between(-5, 5) + node;
            (excess, count) = (excess + offset, count + 1);
            return 101_325 + offset;
        };
        network.Run(Quarter, sensor);
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        network.Run(3 * Quarter, sensor);

        // Runtime housekeeping may take a few bytes; one byte a thousand slots would take more.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 3 * Quarter / 1000);
        Assert.All(network.Running(), node => Assert.Equal(101_325 + (excess / count), node.Statistic, tolerance: 1e-5));
    }

    [Fact]
    public void Pages_test_alarms_as_often_in_the_last_quarter_as_in_the_first()
    {
        SimulatedNetwork network = (Bench.Plan("mean = 0; shift = 0.5; direction = up; threshold = 4", 2) with { DelayMs = 0 }).Formed();
        Sensor quiet = network.Noise();
        int[] alarms = new int[4];
        for (int quarter = 0; quarter < 4; quarter++)
        {
            network.Run(Quarter, quiet);
            alarms[quarter] = network.Decisions.Count;
            network.ClearDecisions();
        }

        Assert.True(alarms[0] > Effort.Of(400));
        Assert.InRange(alarms[3] - alarms[0], -4 * Math.Sqrt(alarms[0] + alarms[3]), 4 * Math.Sqrt(alarms[0] + alarms[3]));
        Assert.All(network.Running(), node => Assert.Equal((2, alarms.Sum()), (node.Weight, node.LatestDecision.Round)));
    }
}
