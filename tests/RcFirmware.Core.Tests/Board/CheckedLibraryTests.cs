using RcFirmware.Core.Board;
using RcFirmware.Core.Board.Sensors;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Board;

/// <summary>The standard image's guard, over a library that takes failed transfers for data, as Bmxx80 does.</summary>
public sealed class CheckedLibraryTests
{
    private const int Temperature = (int)Quantity.Temperature;
    private const int Pressure = (int)Quantity.Pressure;
    private const int Humidity = (int)Quantity.Humidity;

    [Theory]
    [InlineData(0x60, 1, 1)]
    [InlineData(0x60, 16, 16)]
    [InlineData(0x58, 4, 0)]
    public void It_gives_what_Core_s_own_driver_gives(int id, int oversampling, int humiditySamples)
    {
        var settings = new BoardSettings(BoardFile.Parse($"oversampling = {oversampling}"));
        var chip = new FakeBme280 { Id = id };

        double[] readings = Slots(SensorGuard.OnLibrary(settings, chip, new UncheckedLibrary(chip), 1), settings, 1)[0];

        Assert.Equal(Slots(SensorGuard.OnBus(settings, new FakeBme280 { Id = id }, 1), settings, 1)[0], readings);
        Assert.Equal((oversampling, oversampling, humiditySamples), chip.Samples);
    }

    // Two reads by the library agree when both fail, so failures come in runs here.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Whichever_transfers_fail_no_false_reading_is_given_and_readings_return(int run)
    {
        double[] truth = Slots(new FakeBme280(), 1)[0];
        for (int first = 0; first < 50; first++)
        {
            var chip = new FakeBme280 { Succeeds = transfer => transfer < first || transfer >= first + run };

            double[][] slots = Slots(chip, 100);

            Assert.All(slots.Where(slot => !double.IsNaN(slot[Pressure])).Append(slots[^1]), slot =>
                Assert.All([Temperature, Pressure, Humidity], i => Assert.Equal(truth[i], slot[i], tolerance: 0.01)));
        }
    }

    [Fact]
    public void One_failed_transfer_costs_no_reading()
    {
        var chip = new FakeBme280 { Succeeds = transfer => transfer != 60 };

        Assert.DoesNotContain(double.NaN, Slots(chip, 10).Select(slot => slot[Pressure]));
        Assert.Equal(1, chip.Resets);
    }

    [Fact]
    public void The_library_is_kept_off_a_dead_bus()
    {
        var chip = new FakeBme280();
        var settings = new BoardSettings(BoardFile.Parse());
        SensorGuard guard = SensorGuard.OnLibrary(settings, chip, new UncheckedLibrary(chip), 1);
        Slots(guard, settings, 1);
        int before = chip.Transfers;
        chip.Succeeds = _ => false;

        Assert.Equal(double.NaN, guard.Read());
        Assert.InRange(chip.Transfers - before, 1, 2);
    }

    [Fact]
    public void A_filter_that_the_library_turned_on_by_mistake_is_a_fault()
    {
        var chip = new FakeBme280();

        Assert.Equal(double.NaN, Slots(chip, 1, new UncheckedLibrary(chip) { Config = 0x14 })[0][Pressure]);
    }

    [Theory]
    [InlineData(0, 0.01, false)]
    [InlineData(40, 0.2, true)]
    [InlineData(40, 10, false)]
    public void Humidity_may_differ_only_on_a_chip_that_the_library_s_formula_gets_wrong(int h3, double error, bool isGiven)
    {
        var chip = new FakeBme280 { H = [75, 362, h3, 313, 50, 30] };

        double[] readings = Slots(chip, 1, new UncheckedLibrary(chip) { HumidityError = error })[0];

        Assert.Equal(isGiven, !double.IsNaN(readings[Humidity]));
    }

    // With so large a sigma and jump, no leap is there to catch what the check misses.
    private static double[][] Slots(FakeBme280 chip, int count, UncheckedLibrary library = null)
    {
        var settings = new BoardSettings(BoardFile.Parse("sigma = 1000\nmax-jump = 1000"));
        return Slots(SensorGuard.OnLibrary(settings, chip, library ?? new UncheckedLibrary(chip), 1), settings, count);
    }

    private static double[][] Slots(SensorGuard guard, BoardSettings settings, int count)
    {
        guard.Node = new Node(settings.Station.Node, new NoHost(), null, 1);
        double[][] slots = [.. Enumerable.Range(0, count).Select(_ => new double[Humidity + 1])];
        foreach (double[] slot in slots)
        {
            guard.ReadAll(slot);
            guard.Node.Slot(slot);
        }

        return slots;
    }

    private sealed class NoHost : INodeHost
    {
        public void Send(int recipient, byte[] frame, int length)
        {
        }

        public void Decided(Decisions.Decision decision)
        {
        }
    }

    private sealed class UncheckedLibrary(FakeBme280 chip) : ISensorLibrary
    {
        private Bmx280Trim _trim;
        private int _control;
        private bool _hasHumidity;

        public int Config { get; init; }

        public double HumidityError { get; init; }

        public void Start(bool isBme280, int oversamplingCode)
        {
            (_trim, _control, _hasHumidity) = (new Bmx280Trim(), (oversamplingCode << 5) | (oversamplingCode << 2), isBme280);
            chip.Read(0x88, _trim.Main);
            chip.Read(0xE1, _trim.Humidity);
            chip.Write(0xF5, Config);
            chip.Write(0xF2, isBme280 ? oversamplingCode : 0);
        }

        public void Measure(double[] byQuantity)
        {
            chip.Write(0xF4, _control | 2);
            chip.Wait(132);
            double celsius = byQuantity[Temperature] = _trim.Celsius(Count(0xFA, 3) >> 4);
            byQuantity[Pressure] = _trim.Hectopascals(Count(0xF7, 3) >> 4, celsius);
            if (_hasHumidity)
            {
                byQuantity[Humidity] = _trim.PercentHumidity(Count(0xFD, 2), celsius) + HumidityError;
            }
        }

        private int Count(int register, int length)
        {
            byte[] bytes = new byte[length];
            chip.Read(register, bytes);
            return bytes.Aggregate(0, (count, octet) => (count << 8) | octet);
        }
    }
}
