namespace RcFirmware.Core.Evidence;

/// <summary>
/// The thesis's t(x). Yours needs only to move when the change comes: the node centres and
/// scales it into the locally optimum test, so that thresholds and error rates keep their meaning.
/// </summary>
public interface IEvidence
{
    /// <param name="z">A reading less its baseline, in σ, and clipped.</param>
    double Evaluate(double z);
}
