using CsCheck;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Tasks;

public class EvidenceTests
{
    [Fact]
    public void Exp_log_and_root_agree_with_the_platforms() => Gen.Double[-300, 300].Sample(
        x =>
        {
            Assert.Equal(1, Maths.Exp(x) / Math.Exp(x), tolerance: 1e-13);
            Assert.Equal(x, Maths.Log(Math.Exp(x)), tolerance: 1e-13);
            Assert.Equal(1, Maths.Sqrt(Math.Exp(x)) / Math.Exp(x / 2), tolerance: 1e-13);
        },
        iter: 10_000);

    [Theory]
    [InlineData(0.1, 1.281552)]
    [InlineData(0.01, 2.326348)]
    [InlineData(1e-6, 4.753424)]
    public void Normal_points_match_the_tables(double chance, double point) => Assert.Equal(point, Maths.NormalPointAbove(chance), tolerance: 5e-4);

    [Theory]
    [InlineData(-4)]
    [InlineData(0.3)]
    [InlineData(7)]
    public void Log_likelihood_ratios_are_the_logs_of_the_densities_ratios(double z)
    {
        var mean = new DetectionSettings(Bench.File("shift = 0.25"));
        var variance = new DetectionSettings(Bench.File("model = variance; sigma-ratio = 1.032"));
        var mixture = new DetectionSettings(Bench.File("model = mixture; evidence = llr; shift = 0.5"));

        Assert.Equal(Math.Log(Bell(z - 0.25, 1) / Bell(z, 1)), mean.Up.Evaluate(z), 12);
        Assert.Equal(Math.Log(Bell(z + 0.25, 1) / Bell(z, 1)), mean.Down.Evaluate(z), 12);
        Assert.Equal(Math.Log(Bell(z, 1.032) / Bell(z, 1)), variance.Up.Evaluate(z), 12);
        Assert.Equal(Math.Log(Bell(z, 1 / 1.032) / Bell(z, 1)), variance.Down.Evaluate(z), 12);
        Assert.Equal(Math.Log(Mixed(z - 0.5) / Mixed(z)), mixture.Up.Evaluate(z), 12);
    }

    [Fact]
    public void The_locally_optimum_identity_is_the_Gaussian_log_likelihood_ratio() =>
        Assert.Equal((0.1 * 2) - 0.005, new DetectionSettings(Bench.File("evidence = identity; shift = 0.1")).Up.Evaluate(2), 9);

    [Fact]
    public void The_mixture_score_reaches_the_Fisher_information()
    {
        // eq:exFSS2 with p = 0.3, σ₁ = 1 and σ₂ = 5. For a small shift θ the increment's variance is θ²·I.
        var settings = new DetectionSettings(Bench.File("model = mixture; shift = 0.01"));
        double variance = Enumerable.Range(-4000, 8001).Select(i => i / 100.0).Sum(z => Mixed(z) * Math.Pow(settings.Up.Evaluate(z), 2) / 100);

        Assert.Equal(0.15706, variance / 1e-4, tolerance: 2e-5);
    }

    [Fact]
    public void A_t_of_x_that_cannot_see_the_change_is_refused() =>
        Assert.Throws<InputException>(() => new DetectionSettings(Bench.File("model = variance; evidence = identity")));

    [Fact]
    public void Where_a_users_t_of_x_is_not_finite_the_evidence_is() =>
        Assert.True(double.IsFinite(new DetectionSettings(SettingsFile.Empty, new Root()).Up.Evaluate(-1)));

    private static double Bell(double z, double sigma) => Math.Exp(-z * z / (2 * sigma * sigma)) / (sigma * Math.Sqrt(2 * Math.PI));

    private static double Mixed(double z) => (0.3 * Bell(z, 1)) + (0.7 * Bell(z, 5));

    private sealed class Root : IEvidence
    {
        public double Evaluate(double z) => Math.Sqrt(z);
    }
}
