using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Evidence;

/// <summary>
/// Evidence for a shift in Gaussian-mixture noise: the log-likelihood ratio or, for a shift
/// of 0, the score −f′/f.
/// </summary>
internal sealed class Mixture(double narrowShare, double wideSigma, double shift) : IEvidence
{
    private readonly double _widePrecision = 1 / (wideSigma * wideSigma);

    // The floor keeps the density positive far out when the wide share is zero.
    private readonly double _wideHeight = ((1 - narrowShare) / wideSigma) + 1e-300;

    public double Evaluate(double z)
    {
        if (shift != 0)
        {
            return LogDensity(z - shift) - LogDensity(z);
        }

        double narrow = NarrowHeight(z);
        return z * (narrow + (_wideHeight * _widePrecision)) / (narrow + _wideHeight);
    }

    // Heights are relative to the wide component's bell, so that neither underflows.
    private double NarrowHeight(double z) => narrowShare * Maths.Exp(-z * z * (1 - _widePrecision) / 2);

    private double LogDensity(double z) => Maths.Log(NarrowHeight(z) + _wideHeight) - (z * z * _widePrecision / 2);
}
