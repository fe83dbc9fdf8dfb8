using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Evidence;

/// <summary>The quiet and the changed distribution of a standard score, for one direction of change.</summary>
/// <param name="shift">What the change adds to the score.</param>
/// <param name="stretch">What the change multiplies its deviation by.</param>
/// <param name="narrowShare">In mixture noise, the share whose deviation is 1.</param>
/// <param name="wideSigma">The deviation of the rest, or 0 where the noise is Gaussian.</param>
internal sealed class Hypotheses(double shift, double stretch, double narrowShare, double wideSigma)
{
    private const double Step = 0.05;
    private const int StepsEachSide = 140;

    private bool IsMixture => wideSigma > 0;

    public IEvidence LogLikelihoodRatio()
    {
        if (IsMixture)
        {
            return new Mixture(narrowShare, wideSigma, shift);
        }

        return new Quadratic(-Maths.Log(stretch) - (shift * shift / 2), shift, (1 - (1 / (stretch * stretch))) / 2);
    }

    /// <summary>The t(x) that is best for the smallest changes.</summary>
    public IEvidence Score()
    {
        if (IsMixture)
        {
            return new Mixture(narrowShare, wideSigma, 0);
        }

        return shift == 0 ? new Quadratic(0, 0, 1) : new Quadratic(0, 1, 0);
    }

    /// <summary>
    /// The thesis's sequential test: t(x) less the midpoint of its two means. This scale makes it
    /// the log-likelihood ratio to first order, so that Wald's thresholds apply as they are.
    /// Null if this t(x) is the same, on average, before and after the change.
    /// </summary>
    public IEvidence? LocallyOptimum(IEvidence t)
    {
        double quiet = Moment(t, false, 0, 1);
        double gap = Moment(t, true, 0, 1) - quiet;
        double variance = Moment(t, false, quiet, 2);
        bool responds = variance > 0 && gap * gap > 1e-16 * variance;
        return responds ? new Rescaled(t, quiet + (gap / 2), gap / variance) : null;
    }

    /// <summary>E[(t − centre)^power], before or after the change.</summary>
    public double Moment(IEvidence t, bool changed, double centre, int power)
    {
        double middle = changed ? shift : 0;
        double deviation = changed ? stretch : 1;
        double total = 0;
        double mass = 0;
        for (int i = -StepsEachSide; i <= StepsEachSide; i++)
        {
            double z = i * Step;
            double height = Maths.Exp(-z * z / 2);
            mass += height;
            total += height * narrowShare * Power(t.Evaluate(middle + (z * deviation)) - centre, power);
            if (IsMixture)
            {
                total += height * (1 - narrowShare) * Power(t.Evaluate(middle + (z * wideSigma)) - centre, power);
            }
        }

        return total / mass;
    }

    private static double Power(double x, int power) => power == 1 ? x : x * Power(x, power - 1);
}
