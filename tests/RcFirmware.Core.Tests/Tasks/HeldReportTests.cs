using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Tasks;

/// <summary>Sensors that report once in 40 slots, and whose last report stands meanwhile.</summary>
public class HeldReportTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void One_wild_report_does_not_confirm_itself(int nodes) =>
        Assert.Empty(Alarms(nodes, 200, (node, report) => node == 0 && report == 2 ? 0 : 21));

    [Fact]
    public void A_second_report_confirms_it() =>
        Assert.Equal([Outcome.ChangeDown], Alarms(3, 130, (node, report) => node == 0 && report >= 2 ? 0 : 21));

    [Fact]
    public void Other_sensors_confirm_it_before_a_second_report() =>
        Assert.Equal([Outcome.ChangeUp], Alarms(3, 115, (_, report) => report >= 2 ? 40 : 21));

    private static Outcome[] Alarms(int nodes, int slots, Func<int, int, double> reported)
    {
        SimulatedNetwork network = Bench.Plan($"{Room.Settings}; statistic = hybrid", nodes).Formed();
        for (int slot = 0; slot < slots; slot++)
        {
            foreach (SimulatedBoard board in network.Boards)
            {
                double[] readings = [double.NaN, reported(board.Index, slot / 40), double.NaN, double.NaN];
                board.MultiSensor = _ => readings;
                board.HeldMask = slot % 40 == 0 ? 0 : 1 << (int)Quantity.Temperature;
            }

            network.Step((_, _) => double.NaN);
        }

        return [.. network.Decisions.Select(decision => decision.Outcome)];
    }
}
