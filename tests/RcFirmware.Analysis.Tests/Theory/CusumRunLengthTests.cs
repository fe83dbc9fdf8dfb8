using RcFirmware.Analysis.Theory;
using RcFirmware.Core;

namespace RcFirmware.Analysis.Tests.Theory;

public class CusumRunLengthTests
{
    // A chart with reference value k and limit h is the likelihood-ratio test for a shift of 2k, with threshold 2kh.
    [Theory]
    [InlineData(0.5, 3, 0, 117.596)] // Brook and Evans 1972
    [InlineData(0.5, 3, 1.5, 3.749)]
    [InlineData(0.5, 3, -0.5, 1962.795)] // Waldmann 1986
    [InlineData(0.5, 3, 0.5, 17.351)]
    [InlineData(0.25, 8, 2.5, 4.15008)] // SAS/QC 1999
    [InlineData(0.5, 4, 0, 335.368)] // R spc
    [InlineData(0.5, 4, 0.5, 26.679)]
    [InlineData(0.5, 4, 1, 8.383)]
    [InlineData(0.5, 5, 0, 930.887)]
    public void Zero_state_run_lengths_match_published_tables(double k, double h, double shift, double published)
    {
        var test = new CusumRunLength(GaussianChange.OfMean(2 * k), 1);

        Assert.Equal(published, test.ZeroStateDelaySlots(2 * k * h, Shift(shift)), 0.0006);
    }

    [Theory]
    [InlineData(0, 168, 0.5)]
    [InlineData(0.5, 26.6, 0.05)]
    [InlineData(1, 8.38, 0.005)]
    public void Two_sided_run_lengths_match_Lucas_and_Crosier(double shift, double published, double rounding) =>
        Assert.Equal(published, new CusumRunLength(GaussianChange.OfMean(1), 1, twoSided: true).ZeroStateDelaySlots(4, Shift(shift)), rounding);

    [Theory]
    [InlineData(10, 7.132, 21.25)]
    [InlineData(1, 5.475, 138.28)]
    public void Threshold_and_steady_state_delay_match_R_spc(int sensors, double threshold, double delay)
    {
        var test = new CusumRunLength(GaussianChange.OfMean(0.25), sensors);
        double found = test.Threshold(10_000);

        Assert.Equal(threshold, found, 0.0006);
        Assert.Equal(delay, test.SteadyStateDelaySlots(found), 0.006);
    }

    [Theory]
    [InlineData(0.0001, 1e9)]
    [InlineData(0.001, 1e9)]
    [InlineData(0.01, 1e4)]
    [InlineData(0.05, 1e15)]
    public void Small_shifts_and_long_intervals_match_Siegmunds_corrected_diffusion(double shift, double slots)
    {
        double corrected = new CusumRunLength(GaussianChange.OfMean(shift), 1).Threshold(slots) + (2 * 0.5826 * shift);

        Assert.Equal(1, (Math.Exp(corrected) - corrected - 1) / (shift * shift / 2) / slots, 2e-5);
    }

    [Fact]
    public void A_high_threshold_multiplies_the_interval_by_its_exponential()
    {
        var test = new CusumRunLength(GaussianChange.OfVariance(1.2), 10);

        Assert.Equal(60, Math.Log(test.FalseAlarmSlots(80) / test.FalseAlarmSlots(20)), 1e-4);
    }

    [Theory]
    [InlineData(1.5, 1, false)]
    [InlineData(0.6, 1, false)]
    [InlineData(1.2, 4, false)]
    [InlineData(1.5, 1, true)]
    public void Variance_run_lengths_match_a_direct_simulation(double ratio, int sensors, bool twoSided)
    {
        const int Runs = 6000;
        const double Threshold = 2;
        var normal = new MathNet.Numerics.Distributions.Normal(new Random(1));
        double Ratio(double r, double squares) => (squares * (1 - (1 / (r * r))) / 2) - (sensors * Math.Log(r));
        double Run(double sigma)
        {
            int slots = 0;
            for (double up = 0, down = 0; up < Threshold && (down < Threshold || !twoSided); slots++)
            {
                double squares = normal.Samples().Take(sensors).Sum(x => x * x * sigma * sigma);
                (up, down) = (Math.Max(0, up + Ratio(ratio, squares)), Math.Max(0, down + Ratio(1 / ratio, squares)));
            }

            return slots;
        }

        var test = new CusumRunLength(GaussianChange.OfVariance(ratio), sensors, twoSided);

        // A run length's deviation is below its mean.
        Assert.Equal(1, Enumerable.Range(0, Runs).Average(_ => Run(1)) / test.FalseAlarmSlots(Threshold), 4 / Math.Sqrt(Runs));
        Assert.Equal(1, Enumerable.Range(0, Runs).Average(_ => Run(ratio)) / test.ZeroStateDelaySlots(Threshold), 4 / Math.Sqrt(Runs));
    }

    [Theory]
    [InlineData(1.0001, 1)]
    [InlineData(1.032, 10)]
    [InlineData(1.032, 5000)]
    [InlineData(0.5, 1)]
    [InlineData(0.01, 1)]
    [InlineData(20, 2)]
    public void A_threshold_is_found_for_any_change_of_variance(double ratio, int sensors)
    {
        var test = new CusumRunLength(GaussianChange.OfVariance(ratio), sensors, twoSided: true);
        double threshold = test.Threshold(1e9);

        Assert.Equal(1, test.FalseAlarmSlots(threshold) / 1e9, 1e-4);
        Assert.InRange(test.SteadyStateDelaySlots(threshold), 1, test.ZeroStateDelaySlots(threshold));
    }

    [Fact]
    public void A_huge_change_is_caught_at_once_with_any_threshold()
    {
        var test = new CusumRunLength(GaussianChange.OfMean(10), 100);
        double threshold = test.Threshold(1e6);

        Assert.True(test.FalseAlarmSlots(threshold) > 1e6);
        Assert.Equal(1, test.SteadyStateDelaySlots(threshold), 1e-9);
    }

    [Fact]
    public void Limits_are_named()
    {
        var test = new CusumRunLength(GaussianChange.OfMean(1), 1);

        Assert.Contains("200", Assert.Throws<InputException>(() => test.FalseAlarmSlots(1e6)).Message);
        Assert.Contains("1e15", Assert.Throws<InputException>(() => test.Threshold(double.NaN)).Message);
        Assert.Throws<InputException>(() => GaussianChange.OfMean(0));
        Assert.Throws<InputException>(() => GaussianChange.OfVariance(1));
    }

    private static GaussianChange Shift(double shift) => shift == 0 ? GaussianChange.None : GaussianChange.OfMean(shift);
}
