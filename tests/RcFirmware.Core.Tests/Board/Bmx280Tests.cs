using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Board;

/// <summary>The driver under its guard, against a chip's registers.</summary>
public sealed class Bmx280Tests
{
    private const int Temperature = (int)Quantity.Temperature;
    private const int Pressure = (int)Quantity.Pressure;
    private const int Humidity = (int)Quantity.Humidity;

    // BMP280 datasheet, section 3.12.
    [Fact]
    public void The_datasheet_s_worked_example_comes_out()
    {
        double[] readings = new Rig(new FakeBme280()).Slot();

        Assert.Equal(25.08, readings[Temperature], tolerance: 0.005);
        Assert.Equal(1006.5327, readings[Pressure], tolerance: 0.005);
    }

    // The driver follows the datasheet's floating-point formulas. Its integer ones are an independent check.
    [Theory]
    [InlineData(75, 362, 0, 313, 50, 30)]
    [InlineData(75, 355, 40, 331, -70, -25)]
    public void Humidity_agrees_with_the_datasheet_s_integer_formula(int h1, int h2, int h3, int h4, int h5, int h6)
    {
        foreach (int temperatureCount in new[] { 380_000, 519_888, 640_000 })
        {
            for (int count = 15_000; count < 45_000; count += 1500)
            {
                var chip = new FakeBme280 { H = [h1, h2, h3, h4, h5, h6], TemperatureCount = temperatureCount, HumidityCount = count };
                double[] readings = new Rig(chip).Slot();

                long v = (long)(readings[Temperature] * 5120) - 76800;
                long gain = (((((((v * h6) >> 10) * (((v * h3) >> 11) + 32768)) >> 10) + 2097152) * h2) + 8192) >> 14;
                v = ((((long)count << 14) - ((long)h4 << 20) - (h5 * v) + 16384) >> 15) * gain;
                v -= ((((v >> 15) * (v >> 15)) >> 7) * h1) >> 4;
                Assert.Equal(Math.Clamp((v >> 12) / 1024.0, 0, 100), readings[Humidity], tolerance: 0.02);
            }
        }
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("oversampling = 2", 2)]
    [InlineData("oversampling = 4", 4)]
    [InlineData("oversampling = 8", 8)]
    [InlineData("oversampling = 16", 16)]
    public void Every_quantity_is_oversampled_and_waited_for(string setting, int samples)
    {
        var chip = new FakeBme280();

        double[] readings = new Rig(chip, setting).Slot();

        Assert.Equal((samples, samples, samples), chip.Samples);
        Assert.DoesNotContain(double.NaN, readings[Temperature..]);
    }

    [Theory]
    [InlineData("pressure")]
    [InlineData("humidity,temperature")]
    public void A_BMP280_gives_what_it_has_and_is_left_in_peace(string quantities)
    {
        var chip = new FakeBme280 { Id = 0x58 };
        var rig = new Rig(chip, "quantity = " + quantities);

        double[][] slots = [.. Enumerable.Range(0, 100).Select(_ => rig.Slot())];

        Assert.All(slots, slot => Assert.Equal([false, false, true], slot[Temperature..].Select(double.IsNaN)));
        Assert.Equal(1, chip.Resets);
    }

    [Theory]
    [InlineData("fails")]
    [InlineData("is garbled")]
    [InlineData("follows a loss of power")]
    public void Whichever_transfer_goes_wrong_no_false_reading_is_given_and_readings_return(string mishap)
    {
        double[] truth = new Rig(new FakeBme280()).Slot();
        for (int unlucky = 0; unlucky < 45; unlucky++)
        {
            var chip = new FakeBme280 { Garbled = mishap == "is garbled" ? unlucky : -1 };
            chip.Succeeds = transfer =>
            {
                if (transfer == unlucky && mishap == "follows a loss of power")
                {
                    chip.Reset();
                }

                return transfer != unlucky || mishap != "fails";
            };

            // With so large a sigma and jump, no leap is there to catch what the driver misses.
            var rig = new Rig(chip, "sigma = 1000\nmax-jump = 1000");
            double[][] slots = [.. Enumerable.Range(0, 10).Select(_ => rig.Slot())];

            Assert.True(chip.Transfers > unlucky);
            Assert.All(slots.Where(slot => !double.IsNaN(slot[Pressure])).Append(slots[^1]), slot =>
                Assert.All([Temperature, Pressure, Humidity], i => Assert.Equal(truth[i], slot[i], tolerance: 0.01)));
        }
    }

    [Theory]
    [InlineData(0x0000)]
    [InlineData(0xFFFF)]
    public void A_blank_calibration_is_a_fault(int word)
    {
        var chip = new FakeBme280();
        Array.Fill(chip.Words, word);
        var rig = new Rig(chip);

        Assert.Equal(double.NaN, rig.Slot()[Pressure]);
        Assert.NotNull(rig.Guard.Fault);
    }

    [Theory]
    [InlineData("sigma = 0.03", 300)]
    [InlineData("sigma = 100", 180_000)]
    [InlineData("quantity = temperature,pressure\nsigma = temperature:1,pressure:0.03", 300)]
    [InlineData("quantity = temperature", 180_000)]
    public void A_leap_that_a_restart_removes_is_never_handed_over(string settings, int error)
    {
        var chip = new FakeBme280();
        var rig = new Rig(chip, settings);
        double before = rig.Slot()[Pressure];

        chip.PressureError = error;

        Assert.Equal(before, rig.Slot()[Pressure], tolerance: 0.01);
        Assert.Equal(2, chip.Resets);
    }

    [Fact]
    public void A_leap_that_survives_a_restart_is_handed_over_in_the_same_slot()
    {
        var chip = new FakeBme280();
        var rig = new Rig(chip, "quantity = temperature\nsigma = 0.02");
        rig.Slot();

        chip.TemperatureCount = 620_000;

        Assert.Equal(56.3, rig.Slot()[Temperature], tolerance: 0.1);
        Assert.Equal(2, chip.Resets);
    }

    [Fact]
    public void An_ordinary_step_restarts_nothing()
    {
        var chip = new FakeBme280();
        var rig = new Rig(chip, "sigma = 0.03");
        double before = rig.Slot()[Pressure];

        chip.PressureCount -= 100;

        Assert.InRange(rig.Slot()[Pressure] - before, 0.1, 0.3);
        Assert.Equal(1, chip.Resets);
    }

    [Fact]
    public void Saturated_humidity_is_a_reading_while_the_chip_lives_and_none_once_it_freezes()
    {
        var chip = new FakeBme280 { HumidityCount = 60_000 };
        var rig = new Rig(chip, "quantity = humidity");
        Assert.All(Enumerable.Range(0, 20), _ => Assert.Equal(100, rig.Slot()[Humidity]));

        chip.IsNoisy = false;
        rig.Slot();

        Assert.Equal(double.NaN, rig.Slot()[Humidity]);
    }

    [Fact]
    public void Running_out_of_memory_is_not_blamed_on_the_sensor()
    {
        var rig = new Rig(new FakeBme280 { Succeeds = _ => throw new InsufficientMemoryException() });

        Assert.ThrowsAny<OutOfMemoryException>(rig.Slot);
        Assert.Null(rig.Guard.Fault);
    }

    private sealed class Rig : INodeHost
    {
        private readonly Node _node;

        public Rig(FakeBme280 chip, string lines = "")
        {
            var settings = new BoardSettings(BoardFile.Parse(lines));
            _node = new Node(settings.Station.Node, this, null, 1);
            Guard = SensorGuard.OnBus(settings, chip, 1);
            Guard.Node = _node;
        }

        public SensorGuard Guard { get; }

        public double[] Slot()
        {
            double[] readings = new double[Humidity + 1];
            Guard.ReadAll(readings);
            _node.Slot(readings);
            return readings;
        }

        public void Send(int recipient, byte[] frame, int length)
        {
        }

        public void Decided(Decisions.Decision decision)
        {
        }
    }
}
