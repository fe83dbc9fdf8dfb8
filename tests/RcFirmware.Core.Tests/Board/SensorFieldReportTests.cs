using RcFirmware.Core.Sensing;

namespace RcFirmware.Core.Tests.Board;

/// <summary>Failures of BME280s that their owners have reported, and those that the driver's source allows.</summary>
public sealed class SensorFieldReportTests
{
    private const int Hour = 3600;
    private const string Moving = "baseline = 60";
    private const string Fixed = "mean = 1013";

    // https://github.com/esphome/issues/issues/3383
    [Theory]
    [InlineData(Moving)]
    [InlineData(Fixed)]
    public void Pressure_stuck_near_700_hPa_until_a_reset_is_reset_and_never_used(string baseline)
    {
        GuardedLine line = new GuardedLine(baseline).RunQuietly(300);

        line.Chip.UntilRestarted = truth => truth - 313;
        line.RunQuietly(300);

        Assert.Equal([Health.Ok], line.Flags);
        Assert.Equal((Health.Ok, 2), (line.Health, line.Chip.Starts));
        Assert.All(line.Readings, reading => Assert.Equal(1013, reading, tolerance: 1));
    }

    // https://github.com/zephyrproject-rtos/zephyr/issues/37231
    [Theory]
    [InlineData(Moving)]
    [InlineData(Fixed)]
    public void A_first_sample_of_719_hPa_after_power_up_is_never_used(string baseline)
    {
        var line = new GuardedLine(baseline);
        line.Chip.Damage = truth => line.Chip.Conversions == 1 ? 719 : truth;

        line.RunQuietly(300);

        Assert.All(line.Readings, reading => Assert.Equal(1013, reading, tolerance: 1));
        Assert.Equal([Health.Ok], line.Flags);
    }

    // https://github.com/opendata-stuttgart/sensors-software/issues/739
    [Theory]
    [InlineData(Moving)]
    [InlineData(Fixed)]
    public void Garbage_for_hours_is_flagged_and_retried_with_backoff_while_the_node_relays(string baseline)
    {
        GuardedLine line = new GuardedLine(baseline).RunQuietly(300);

        line.Chip.Damage = truth => -148 + (truth % 1);
        line.RunQuietly(10).RunQuietly(4 * Hour);

        Assert.Equal([Health.OutOfRange], line.Flags);
        Assert.InRange(line.Chip.Starts, 4 * Hour / 300, (4 * Hour / 150) + 10);
        line.AssertRelays();
    }

    // https://github.com/finitespace/BME280/issues/93
    [Fact]
    public void A_BMP280_sold_as_a_BME280_gives_pressure_but_says_that_it_has_no_humidity()
    {
        var pressure = new GuardedLine();
        var humidity = new GuardedLine("quantity = humidity\nmax-reading = 2000\n" + Moving);
        pressure.Chip.Id = humidity.Chip.Id = 0x58;

        pressure.RunQuietly(300);
        humidity.RunQuietly(300);

        Assert.Equal((Health.Ok, 1, false), (pressure.Health, pressure.Chip.Starts, pressure.Chip.StartedAsBme280));
        Assert.Equal(Health.NoReading, humidity.Health);
        Assert.Contains("BMP280, which has no humidity", humidity.Guard.Fault, StringComparison.Ordinal);
        humidity.AssertRelays();
    }

    [Fact]
    public void A_dead_bus_is_flagged_and_rarely_touched_and_the_sensor_returns_with_it()
    {
        GuardedLine line = new GuardedLine(Moving).RunQuietly(300);

        line.Chip.IsBusDead = true;
        line.RunQuietly(Hour);
        Assert.All(line.Readings, reading => Assert.Equal(double.NaN, reading));
        Assert.Equal(Health.NoReading, line.Health);
        Assert.InRange(line.Chip.DeadTransfers, 2 * Hour / 300, 2 * ((Hour / 150) + 10));

        line.Chip.IsBusDead = false;
        Assert.Equal(Health.Ok, line.RunQuietly(310).Health);
    }

    [Fact]
    public void A_sensor_that_has_reset_itself_gives_no_reading_and_is_set_up_again()
    {
        GuardedLine line = new GuardedLine(Fixed + "\nmax-jump = 1000").RunQuietly(300);

        line.Chip.PowerCycle();
        line.RunQuietly(10);

        Assert.DoesNotContain(line.Readings, reading => reading < 1000);
        Assert.Contains(double.NaN, line.Readings);
        Assert.Equal((Health.Ok, 2), (line.Health, line.Chip.Starts));
    }

    [Theory]
    [InlineData(Moving, 1013.01)]
    [InlineData(Fixed, 1013.01)]
    [InlineData(Fixed, 1013.1)]
    public void A_stuck_value_is_withheld_and_the_sensor_restarted(string baseline, double value)
    {
        GuardedLine line = new GuardedLine(baseline).RunQuietly(300);

        line.Chip.UntilRestarted = _ => value;
        line.RunQuietly(400);

        Assert.Contains(double.NaN, line.Readings);
        Assert.Equal((Health.Ok, 2), (line.Health, line.Chip.Starts));
    }

    [Theory]
    [InlineData(Moving)]
    [InlineData(Fixed)]
    public void A_value_stuck_a_leap_away_is_gone_before_the_node_sees_it(string baseline)
    {
        GuardedLine line = new GuardedLine(baseline).RunQuietly(300);

        line.Chip.UntilRestarted = _ => 1015;
        line.RunQuietly(400);

        Assert.All(line.Readings, reading => Assert.Equal(1013, reading, tolerance: 1));
        Assert.Equal(2, line.Chip.Starts);
    }

    [Fact]
    public void A_live_sensor_whose_steps_are_as_coarse_as_its_noise_is_not_taken_for_stuck()
    {
        var line = new GuardedLine(Fixed);
        line.Chip.Damage = truth => Math.Round(truth / FakeChip.Sigma) * FakeChip.Sigma;

        line.RunQuietly(Hour);

        Assert.InRange(line.Readings.Zip(line.Readings.Skip(1)).Count(pair => pair.First == pair.Second), Hour / 5, Hour / 3);
        Assert.DoesNotContain(double.NaN, line.Readings);
    }

    [Fact]
    public void A_failed_transfer_that_leaves_a_believable_value_gives_no_reading()
    {
        GuardedLine line = new GuardedLine(Fixed).RunQuietly(300);

        (line.Chip.NextFetchError, line.Chip.NextCalibrationError) = (0.2, 0.2);
        line.RunQuietly(300);

        Assert.DoesNotContain(line.Readings, reading => reading > 1013.15);
        Assert.Equal((Health.Ok, 3), (line.Health, line.Chip.Starts));
    }

    [Fact]
    public void A_driver_that_throws_is_a_fault_like_any_other()
    {
        GuardedLine line = new GuardedLine(Moving).RunQuietly(300);

        line.Chip.Throws = true;
        Assert.Equal(Health.NoReading, line.RunQuietly(60).Health);
        line.Chip.Throws = false;
        Assert.Equal(Health.Ok, line.RunQuietly(130).Health);
    }

    [Theory]
    [InlineData("auto", 0x76, Health.Ok)]
    [InlineData("auto", 0x77, Health.Ok)]
    [InlineData("0x77", 0x77, Health.Ok)]
    [InlineData("0x77", 0x76, Health.NoReading)]
    public void The_sensor_is_sought_at_either_address_or_only_the_one_set(string setting, int address, Health health)
    {
        var line = new GuardedLine("sensor-address = " + setting);
        line.Chip.Address = address;

        Assert.Equal(health, line.RunQuietly(10).Health);
    }
}
