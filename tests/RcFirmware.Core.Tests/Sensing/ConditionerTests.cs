using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Sensing;

public class ConditionerTests
{
    private const double None = double.NaN;

    [Fact]
    public void A_score_is_the_residual_in_sigmas_clipped() =>
        Assert.Equal([2, -1, 3, 5, -3, -5], Scores(Build("mean = 20; sigma = 0.5"), 21, 19.5, 24, 24, 16, 16));

    [Fact]
    public void The_moving_baseline_is_learnt_first_and_then_follows() =>
        Assert.Equal([None, None, None, None, 2, 0.5], Scores(Build("baseline = 4"), 12, 9, 10, 11, 12, 11));

    [Theory]
    [InlineData(double.NaN, Health.NoReading)]
    [InlineData(double.PositiveInfinity, Health.OutOfRange)]
    [InlineData(double.NegativeInfinity, Health.OutOfRange)]
    [InlineData(1313, Health.OutOfRange)]
    [InlineData(299, Health.OutOfRange)]
    public void A_bad_reading_is_no_evidence_and_a_run_of_them_is_flagged(double bad, Health flag)
    {
        Conditioner sensor = Build("quantity = pressure; mean = 1000");

        Assert.Equal([1, None, 2], Scores(sensor, 1001, bad, 1002));
        Assert.Equal(Health.Ok, sensor.State);
        Assert.Equal([None, None, None], Scores(sensor, bad, bad, bad));
        Assert.Equal(flag, sensor.State);
    }

    [Fact]
    public void A_leap_counts_like_rare_noise_until_its_second_reading() =>
        Assert.Equal([0, 3, 5, 5, 5], Scores(Build("mean = 0"), 0, 50, 50, 50, 50));

    [Theory]
    [InlineData("task = sprt")]
    [InlineData("model = variance")]
    public void Where_delay_is_not_at_stake_a_leap_counts_from_its_second_reading(string task) =>
        Assert.Equal([0, None, 5, 5], Scores(Build("mean = 0; " + task), 0, 50, 51, 50));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_glitch_leaves_the_baseline_where_it_was(int readings) =>
        Assert.Equal(1, Scores(Build("baseline = 4"), [20, 20, 20, 20, 20, .. Enumerable.Repeat(85.0, readings), 21])[^1]);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_wrong_first_reading_is_no_part_of_the_baseline(int baseline) =>
        Assert.Equal([None, None, None, 1], Scores(Build($"baseline = {baseline}"), 719, 1013, 1013, 1014));

    [Fact]
    public void A_stuck_sensor_gives_no_evidence_until_it_moves_and_then_in_full()
    {
        Conditioner sensor = Build("baseline = 4; stuck-slots = 10");

        Assert.Equal(None, Scores(sensor, [.. Enumerable.Repeat(20.0, 100)])[^1]);
        Assert.Equal(Health.Stuck, sensor.State);
        Assert.Equal([3, 5], Scores(sensor, 60, 60));
        Assert.Equal(Health.Ok, sensor.State);
    }

    // Half a shift and 2 σ of drift allow 2.5 σ in 4 slots, and 12.5 in the gap.
    [Theory]
    [InlineData(12, None)]
    [InlineData(20, 5)]
    [InlineData(50, 5)]
    public void After_a_gap_the_level_is_learnt_again_unless_it_has_outrun_the_allowed_slope(double level, double score)
    {
        Conditioner sensor = Build("baseline = 4");
        Scores(sensor, [0, 1, 0, 1, 0, .. Enumerable.Repeat(None, 20)]);

        Assert.Equal(score, Scores(sensor, level, level + 1)[^1]);
    }

    [Fact]
    public void A_sensor_that_swings_wildly_both_ways_is_off_scale()
    {
        Conditioner sensor = Build("baseline = 8");
        Scores(sensor, [.. Enumerable.Range(0, 100).Select(slot => slot < 20 ? slot % 2 : 100.0 * ((slot % 2) - 0.5))]);

        Assert.Equal(Health.OffScale, sensor.State);
    }

    [Theory]
    [InlineData(0, 0.2, -1.6)]
    [InlineData(64, 0.2, 0)]
    [InlineData(64, 0.5, -2)]
    public void A_steady_drift_gives_no_score_up_to_two_sigmas(int drift, double slope, double score) => Assert.Equal(
        score,
        Scores(Build($"baseline = 8; drift = {drift}"), [.. Enumerable.Range(0, 600).Select(slot => -slope * slot)])[^1],
        tolerance: 0.05);

    [Fact]
    public void A_sensors_error_value_is_a_fault_unless_the_readings_come_to_it_by_degrees()
    {
        Conditioner sensor = Build("baseline = 2; error-value = 85");

        Assert.Equal([None, None, None, None], Scores(sensor, 20, 20, 20, 85, 85, 85, 85)[3..]);
        Assert.Equal(Health.OutOfRange, sensor.State);
        Assert.Equal(2, Scores(sensor, [.. Enumerable.Range(20, 66).Select(level => (double)level)])[^1], tolerance: 0.01);
    }

    [Fact]
    public void A_sensor_whose_first_readings_never_agree_still_gets_a_baseline() =>
        Assert.False(double.IsNaN(Scores(Build("baseline = 2"), [.. Enumerable.Range(0, 12).Select(slot => 20.0 * slot)])[^1]));

    [Fact]
    public void A_held_report_is_no_repeat()
    {
        Conditioner sensor = Build("baseline = 2; stuck-slots = 3");
        Scores(sensor, 20, 21);

        Assert.All(Enumerable.Range(0, 10), _ => Assert.True(sensor.Take(21, isHeld: true)));
    }

    [Fact]
    public void A_restart_forgets_the_level()
    {
        Conditioner sensor = Build("baseline = 2; quantity = temperature");
        Scores(sensor, 0, 1, 0, 1);
        sensor.Restart();

        Assert.Equal([None, None, 1], Scores(sensor, 50, 51, 52));
    }

    private static Conditioner Build(string settings) => new(new NodeSettings(Bench.File(settings + "; node-id = 1; key = none")).Sensor);

    private static double[] Scores(Conditioner sensor, params double[] readings) => [.. readings.Select(reading => sensor.Take(reading) ? sensor.Score : None)];
}
