namespace RcFirmware.Desktop.Tests;

public class RngTests
{
    [Fact]
    public void Gaussians_have_the_tabulated_tails_on_both_sides()
    {
        const int Draws = 10_000_000;
        var rng = new Rng(1);
        double[] draws = [.. Enumerable.Range(0, Draws).Select(_ => rng.Gaussian())];

        foreach ((double point, double chance) in new[] { (0, 0.5), (0.1, 0.460172), (1, 0.158655), (2, 0.0227501), (3, 1.34990e-3), (4, 3.16712e-5) })
        {
            double tolerance = 4 * Math.Sqrt(Draws * chance * (1 - chance));
            Assert.Equal(Draws * chance, draws.Count(z => z > point), tolerance);
            Assert.Equal(Draws * chance, draws.Count(z => z < -point), tolerance);
        }
    }
}
