namespace RcFirmware.Core.Evidence;

/// <summary>Another t(x), centred and scaled. Where that is not finite, there is no evidence.</summary>
internal sealed class Rescaled(IEvidence inner, double centre, double scale) : IEvidence
{
    public double Evaluate(double z)
    {
        double t = inner.Evaluate(z);
        return double.IsNaN(t) || double.IsInfinity(t) ? 0 : (t - centre) * scale;
    }
}
