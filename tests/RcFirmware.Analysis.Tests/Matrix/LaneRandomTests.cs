using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Matrix;

namespace RcFirmware.Analysis.Tests.Matrix;

public class LaneRandomTests
{
    [Fact]
    public void Normals_fall_in_each_band_as_often_as_they_should_tails_included()
    {
        float[] draws = Normals(seed: 1, stream: 0, vectors: 250_001);

        Assert.All([-4.0, -3, -2, -1, -0.3, 0, 0.3, 1, 2, 3, 4], edge =>
        {
            double chance = Normal.CDF(0, 1, edge);
            Assert.Equal(chance, draws.Count(draw => draw < edge) / (double)draws.Length, 4 * Math.Sqrt(chance * (1 - chance) / draws.Length));
        });
    }

    [Theory]
    [InlineData(1, 0, 1)] // the next lane
    [InlineData(1, 0, 16)] // the other half of a Box-Muller pair
    [InlineData(1, 1, 0)]
    [InlineData(2, 0, 0)]
    public void Lanes_pairs_streams_and_seeds_are_uncorrelated(int seed, int stream, int lag)
    {
        const int Count = 160_000;
        double[] a = [.. Normals(1, 0, 10_001).Take(Count)];
        double[] b = [.. Normals(seed, stream, 10_001).Skip(lag).Take(Count)];

        Assert.Equal(0, Correlation.Pearson(a, b), 4 / Math.Sqrt(Count));
        Assert.Equal(0, Correlation.Pearson(a.Select(x => x * x), b.Select(x => x * x)), 4 / Math.Sqrt(Count));
    }

    private static float[] Normals(int seed, int stream, int vectors)
    {
        var values = new LaneBuffer(vectors);
        new LaneRandom(seed, stream).FillNormal(values.Vectors);
        return values.Floats.ToArray();
    }
}
