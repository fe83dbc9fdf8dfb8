using MathNet.Numerics.Distributions;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Tests.Theory;

public class ClosedFormTests
{
    private static readonly GaussianChange Variance = GaussianChange.OfVariance(1.032);

    [Fact]
    public void Fixed_sample_detection_follows_theorem_2()
    {
        StepMoments step = GaussianChange.OfMean(0.1).Moments;
        double threshold = HypothesisTests.FixedSampleThreshold(step, 100 * 10, 0.01);

        Assert.Equal(0.79840, HypothesisTests.DetectionProbability(0.01, gamma: 1, HypothesisTests.Efficacy(10, 1)), 5e-6);
        Assert.Equal(0.79840, HypothesisTests.FixedSampleRates(step, 100 * 10, threshold).Detection, 5e-6);
        Assert.Equal(0.01, HypothesisTests.FixedSampleRates(step, 100 * 10, threshold).FalseAlarm, 1e-9);
    }

    [Theory]
    [InlineData(0.01, 0.90064)]
    [InlineData(0.05, 0.53000)]
    [InlineData(0.1, 0.35156)]
    public void Expected_sample_numbers_follow_eq_ASN(double error, double timesSnr) =>
        Assert.Equal(timesSnr, HypothesisTests.ExpectedSlots(GaussianChange.OfMean(0.01).Moments, 10, error, error).UnderH1 * 1e-4, 5e-6);

    [Fact]
    public void The_true_score_reaches_the_Fisher_information_and_the_plain_sum_does_not()
    {
        var noise = GaussianMixture.Thesis;

        Assert.Equal(0.15706, noise.FisherInformation, 5e-6);
        Assert.Equal(0.15706, noise.SquaredEfficacy(noise.Score), 5e-6);
        Assert.Equal(1 / 17.8, noise.SquaredEfficacy(x => x), 1e-9);
        Assert.Equal(0.15706 / 2, noise.ScoreMoments(0.001).MeanAfter / 1e-6, 5e-6);
    }

    [Fact]
    public void Divergences_match_the_thesis_example()
    {
        Assert.Equal(9.7166e-4, -Variance.Moments.MeanBefore, 5e-9);
        Assert.Equal(1.01333e-3, Variance.Moments.MeanAfter, 5e-9);
    }

    [Fact]
    public void Delays_follow_eq_centrthresh_centrM_and_integral()
    {
        var page = new PageApproximations(Variance.Moments, 10);
        PageDelays delays = page.Delays(1e-4);

        Assert.Equal(4.6328, page.Threshold(1e-4), 5e-5);
        Assert.Equal(1e-4, page.FalseAlarmRate(page.Threshold(1e-4)), 1e-12);
        Assert.Equal(359.46, delays.Central, 0.005);
        Assert.Equal(1245.8, delays.Bank, 0.05);
        Assert.Equal(1641.4, delays.OneSensor, 0.05);
    }

    [Fact]
    public void The_bank_is_best_at_5_sensors_and_loses_from_234()
    {
        static double Efficiency(int sensors) => new PageApproximations(Variance.Moments, sensors).Delays(1e-4).BankAgainstOneSensor;

        Assert.Equal(5, Enumerable.Range(1, 12).MaxBy(Efficiency));
        Assert.Equal(1.344, Efficiency(5), 0.0005);
        Assert.True(Efficiency(233) > 1 && Efficiency(234) < 1);
    }

    [Fact]
    public void Large_threshold_forms_give_eq_etasr() =>
        Assert.Equal(
            (1 + (Math.Log(10) / Math.Log(9.7166e-4 / 1e-6))) / 10,
            new PageApproximations(Variance.Moments, 10, largeThreshold: true).Delays(1e-6).OneSensorAgainstConsensus,
            1e-6);

    [Fact]
    public void The_large_M_form_of_eq_N1bank_nears_the_integral()
    {
        var page = new PageApproximations(Variance.Moments, 1000, largeThreshold: true);

        Assert.Equal(1, page.BankDelayLargeM(15) / page.BankDelay(15), 0.05);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(2.3)]
    [InlineData(200)]
    public void The_Wald_law_matches_the_inverse_Gaussian_and_has_mean_1(double shape)
    {
        var wald = new WaldDistribution(shape);

        Assert.Equal(InverseGaussian.CDF(1, shape, 0.95), wald.Cumulative(0.95), 1e-8);
        Assert.Equal(0.1, wald.Cumulative(wald.Quantile(0.1)), 1e-8);
        Assert.Equal(1, wald.MeanOfLeast(1), 1e-6);
    }

    [Fact]
    public void Bounds_start_at_M_in_chapter_3_and_fall_at_the_rate_of_eq_rate()
    {
        var lambdas = new Lambdas(0.9, 0.9);
        var chapter3 = new ConsensusBounds(15, lambdas, SlotOrder.GossipThenSample);
        var chapter2 = new ConsensusBounds(15, lambdas);

        Assert.Equal((15, 0), (chapter3.Gamma(1).Upper, chapter3.Rho(1).Lower));
        Assert.Equal(150, chapter3.Rate, 1e-9);
        Assert.Equal(135, 1e8 * (1 - chapter2.Rho(1e8).Lower), 0.01);
        Assert.Equal(15 * 15 * 15 * 9, chapter2.SquaredErrorC1, 1e-6);
        Assert.Equal(Math.Pow(4, 4.5) * 2 * (0.5 + (4.0 / 3)), new ConsensusBounds(4, new(0.25, 0)).CubedErrorC2, 1e-9);
    }
}
