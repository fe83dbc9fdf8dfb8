namespace RcFirmware.Core.Evidence;

/// <summary>The identity and both Gaussian log-likelihood ratios are all of this form.</summary>
internal sealed class Quadratic(double constant, double linear, double square) : IEvidence
{
    public double Evaluate(double z) => constant + (z * (linear + (z * square)));
}
