using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>What one quiet sample adds to the statistic.</summary>
internal static class Drift
{
    /// <summary>The evidence for each side that the settings test.</summary>
    public static IEvidence[] Sides(DetectionSettings settings) => settings.Direction switch
    {
        Direction.Up => [settings.Up],
        Direction.Down => [settings.Down],
        _ => [settings.Up, settings.Down],
    };

    /// <summary>How fast the statistic falls.</summary>
    public static double PerSample(DetectionSettings settings) => -QuietMoments(settings).Mean;

    public static (double Mean, double Deviation) QuietMoments(DetectionSettings settings)
    {
        IEvidence evidence = Sides(settings)[0];
        (double share, double wide) = settings.Model == ChangeModel.Mixture ? (settings.MixtureShare, settings.MixtureRatio) : (1, 1);
        double Expect(Func<double, double> f) => Integrate.GaussLegendre(
            z => Normal.PDF(0, 1, z) * ((share * f(z)) + ((1 - share) * f(z * wide))), -8, 8, 1024);

        double mean = Expect(evidence.Evaluate);
        return (mean, Math.Sqrt(Expect(z => Math.Pow(evidence.Evaluate(z) - mean, 2))));
    }
}
