using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Sensing;

public class ConditionerTests
{
    private const double None = double.NaN;

    [Fact]
    public void A_score_is_the_residual_in_sigmas_clipped() =>
        Assert.Equal([2, -1, 5, -5], Scores(Build("mean = 20; sigma = 0.5"), 21, 19.5, 24, 16));

    [Fact]
    public void The_moving_baseline_is_learnt_first_and_then_follows() =>
        Assert.Equal([None, None, None, None, 2, 0.5], Scores(Build("baseline = 4"), 99, 9, 10, 11, 12, 11));

    [Theory]
    [InlineData(double.NaN, Health.NoReading)]
    [InlineData(double.PositiveInfinity, Health.OutOfRange)]
    [InlineData(double.NegativeInfinity, Health.OutOfRange)]
    [InlineData(1313, Health.OutOfRange)]
    [InlineData(700, Health.OutOfRange)]
    [InlineData(1015, Health.Stuck)]
    public void A_bad_reading_is_no_evidence_and_a_run_of_them_is_flagged(double bad, Health flag)
    {
        Conditioner sensor = Build("quantity = pressure; mean = 1000");

        Assert.Equal([1, None, 2], Scores(sensor, 1001, bad, 1002));
        Assert.Equal(Health.Ok, sensor.State);
        Assert.Equal([None, None, None], Scores(sensor, bad, bad, bad));
        Assert.Equal(flag, sensor.State);
    }

    [Fact]
    public void A_real_leap_counts_from_its_second_reading() => Assert.Equal([0, None, 5, 5], Scores(Build("mean = 0"), 0, 50, 51, 50));

    [Fact]
    public void A_sensor_that_thaws_at_its_true_level_gives_no_evidence_of_the_jump()
    {
        Conditioner sensor = Build("baseline = 4; sigma = 0.1");
        Scores(sensor, [20, 20.1, 20, 20.1, 20, .. Enumerable.Repeat(26.0, 1000)]);

        Assert.All(Scores(sensor, 23, 23.1, 23, 23.1, 23, 23.1, 23).Where(double.IsFinite), z => Assert.InRange(z, -1, 1));
        Assert.Equal(Health.Ok, sensor.State);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_shortest_baselines_skip_the_first_reading_and_refuse_a_jump(int baseline) =>
        Assert.Equal([None, None, 1, None, None], Scores(Build($"baseline = {baseline}; quantity = temperature"), 25, 20, 21, 80, 81));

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
