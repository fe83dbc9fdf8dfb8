using RcFirmware.Core.Settings;
using RcFirmware.Live.Sensors;
using RcFirmware.Testing;

namespace RcFirmware.Live.Tests;

public class SensorTests
{
    [Fact]
    public void A_file_is_read_afresh_and_gives_no_reading_while_it_is_absent_or_not_a_number()
    {
        using var folder = new ScratchFolder();
        var sensor = new FileSensor((folder.Write("t", "21.5\n"), new ReadingLine([Quantity.Other])));
        Assert.Equal(21.5, sensor.Read());
        foreach ((string text, double reading) in new[] { ("\uFEFF -3,25\r\nrest", -3.25), ("", double.NaN), ("21 °C", double.NaN), (new string('1', 100_000), double.NaN) })
        {
            folder.Write("t", text);
            Assert.Equal(reading, sensor.Read());
        }

        File.Delete(folder.PathOf("t"));
        Assert.Equal(double.NaN, sensor.Read());
    }

    [Theory]
    [InlineData("21500 40.5", 21.5, 40.5)]
    [InlineData("21500,40.5", 21.5, 40.5)]
    [InlineData("21500, 40.5", 21.5, 40.5)]
    [InlineData("21500;40,5", 21.5, 40.5)]
    [InlineData("-\t40.5", double.NaN, 40.5)]
    [InlineData("21500", double.NaN, double.NaN)]
    [InlineData("""{"humidity": 40.5, "temperature": 21500}""", 21.5, 40.5)]
    [InlineData("""{"humidity": 40.5, "temper""", double.NaN, double.NaN)]
    public void A_line_gives_several_quantities_each_with_its_scale(string text, double temperature, double humidity)
    {
        var line = new ReadingLine([Quantity.Temperature, Quantity.Humidity], new Dictionary<Quantity, double> { [Quantity.Temperature] = 0.001 });

        Assert.Equal([double.NaN, temperature, double.NaN, humidity], line.Next(new StringReader(text)));
    }

    [Fact]
    public async Task A_stream_gives_its_readings_in_order_and_then_ends()
    {
        var sensor = new StreamSensor(new StringReader("temperature\n" + string.Join('\n', Enumerable.Range(1, 20))), new ReadingLine([Quantity.Other]));
        List<double> readings = [];
        await Wait.UntilAsync(() =>
        {
            readings.Add(sensor.Read());
            return sensor.Ended.IsCompletedSuccessfully;
        });

        Assert.Equal(Enumerable.Range(1, 20).Select(number => (double)number), readings.Where(double.IsFinite));
    }

    [Theory]
    [InlineData(null, 1013.5)]
    [InlineData(-3.0, 1010)]
    public void The_synthetic_change_is_the_settings_own_or_the_given_step(double? step, double changedLevel)
    {
        const int Samples = 10_000;
        bool changed = false;
        var settings = Desk.Settings(1, "quantity=pressure", "baseline=8", "sigma=0.25", "shift=2").Node;
        var sensor = new SyntheticSensor(settings, seed: 1, () => changed) { Step = step };
        double tolerance = 4 * 0.25 / Math.Sqrt(Samples);

        Assert.Equal(1013, Enumerable.Range(0, Samples).Average(_ => sensor.Read()), tolerance);
        changed = true;
        Assert.Equal(changedLevel, Enumerable.Range(0, Samples).Average(_ => sensor.Read()), tolerance);
    }
}
