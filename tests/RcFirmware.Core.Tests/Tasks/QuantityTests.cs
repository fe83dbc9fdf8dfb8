using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Tasks;

public class QuantityTests
{
    private const string Three = "quantity = humidity,temperature,pressure; sigma = temperature:0.02,humidity:0.2,pressure:0.05; "
        + "direction = temperature:down,humidity:up; threshold = temperature:20,humidity:25,pressure:30";

    [Theory]
    [InlineData("settled", Quantity.Humidity, 1, Outcome.ChangeUp)]
    [InlineData("settled", Quantity.Humidity, -1, Outcome.None)]
    [InlineData("settled", Quantity.Temperature, -0.1, Outcome.ChangeDown)]
    [InlineData("settled", Quantity.Temperature, 0.1, Outcome.None)]
    [InlineData("settled", Quantity.Pressure, -0.25, Outcome.ChangeDown)]
    [InlineData("totals", Quantity.Pressure, 0.25, Outcome.ChangeUp)]
    public void Each_quantity_has_its_own_scale_and_direction_and_every_node_names_it(string rule, Quantity quantity, double step, Outcome expected)
    {
        SimulatedNetwork network = Bench.Plan($"{Three}; rule = {rule}", 6, "ring:1").Formed();
        List<(Outcome, Quantity)> published = [];
        network.Published += (_, decision) => published.Add((decision.Outcome, decision.Quantity));
        Sensor noise = network.Noise();
        double onset = network.Time + 200;
        foreach (SimulatedBoard board in network.Boards)
        {
            // The first is a BMP280.
            board.MultiSensor = time =>
            {
                double humidity = board.Index == 0 ? double.NaN : 40 + (0.2 * noise(0, time));
                double[] readings = [double.NaN, 21 + (0.02 * noise(0, time)), 1000 + (0.05 * noise(0, time)), humidity];
                readings[(int)quantity] += time >= onset ? step : 0;
                return readings;
            };
        }

        network.Run(300, Bench.Silent);

        Assert.Equal(Enumerable.Repeat((expected, quantity), expected == Outcome.None ? 0 : 6), published);
        Assert.All(network.Running(), node => Assert.Equal(Health.Ok, node.Health));
    }

    [Fact]
    public void A_quantity_that_is_only_surveyed_hides_no_other()
    {
        SimulatedNetwork network = Bench.Plan("quantity = temperature,humidity; threshold = temperature:8", 1).Formed();
        double start = network.Time;
        network.Boards[0].MultiSensor = time => [double.NaN, time < start + 80 ? 20 : 50, double.NaN, time < start + 40 ? 30 : 90];

        network.Run(120, Bench.Silent);

        Assert.Equal(Quantity.Temperature, Assert.Single(network.Decisions).Quantity);
    }

    [Fact]
    public void A_node_may_have_its_own_value_for_one_quantity_and_share_the_rest()
    {
        var file = SettingsFile.Parse(
            "node-id = 1\nnode-name = hall\nkey = none\nquantity = temperature, humidity\nsigma = temperature:1, humidity:2\nsigma.hall = humidity:3",
            "test");

        Assert.Equal([1, 3], new NodeSettings(file).Sensors.Select(sensor => sensor.Sigma));
    }

    [Theory]
    [InlineData("threshold = temperature:20,humidity:25,pressure:31")]
    [InlineData("quantity = humidity,pressure,temperature")]
    [InlineData("quantity = humidity")]
    public void Nodes_that_differ_in_any_quantity_do_not_share(string other) =>
        Assert.NotEqual(new DetectionSettings(Bench.File(Three)).Fingerprint, new DetectionSettings(Bench.File($"{Three}; {other}")).Fingerprint);

    [Theory]
    [InlineData("quantity = temperature,temperature", "once")]
    [InlineData("quantity = temperature,other", "temperature, pressure and humidity")]
    [InlineData("quantity = temperature,humidity; task = sprt", "only for task = page")]
    [InlineData("quantity = temperature,humidity; shift = tempreature:2", "name each quantity")]
    [InlineData("shift = temperature:2", "set quantity")]
    public void A_list_that_cannot_be_meant_is_refused(string settings, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => new DetectionSettings(Bench.File(settings))).Message, StringComparison.Ordinal);
}
