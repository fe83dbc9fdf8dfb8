using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Evidence;

/// <summary>The quiet and the changed distribution of a standard score, for one direction of change.</summary>
internal sealed class Hypotheses
{
    private const double Step = 0.05;
    private const int StepsEachSide = 140;

    private readonly DetectionSettings _settings;
    private readonly double _shift;
    private readonly double _stretch = 1;

    /// <param name="sign">1 for an upward change, −1 for a downward one.</param>
    public Hypotheses(DetectionSettings settings, int sign)
    {
        _settings = settings;
        if (settings.Model == ChangeModel.Variance)
        {
            _stretch = sign > 0 ? settings.SigmaRatio : 1 / settings.SigmaRatio;
        }
        else
        {
            _shift = sign * settings.Shift;
        }
    }

    private bool IsMixture => _settings.Model == ChangeModel.Mixture;

    /// <summary>
    /// What a sample adds to the statistic, in the units of a log-likelihood ratio.
    /// Null if this t(x) is the same, on average, before and after the change.
    /// </summary>
    public IEvidence? Increment(EvidenceKind kind, IEvidence? custom)
    {
        if (custom is not null)
        {
            return LocallyOptimum(new Rescaled(custom, 0, 1));
        }

        return kind switch
        {
            EvidenceKind.Identity => LocallyOptimum(new Quadratic(0, 1, 0)),
            EvidenceKind.Score when IsMixture => LocallyOptimum(new Mixture(_settings.MixtureShare, _settings.MixtureRatio, 0)),
            EvidenceKind.Score => LocallyOptimum(_shift == 0 ? new Quadratic(0, 0, 1) : new Quadratic(0, 1, 0)),
            _ when IsMixture => new Mixture(_settings.MixtureShare, _settings.MixtureRatio, _shift),
            _ => new Quadratic(-Maths.Log(_stretch) - (_shift * _shift / 2), _shift, (1 - (1 / (_stretch * _stretch))) / 2),
        };
    }

    /// <summary>E[(t − centre)^power], before or after the change.</summary>
    public double Moment(IEvidence t, bool changed, double centre, int power)
    {
        double narrowShare = IsMixture ? _settings.MixtureShare : 1;
        double shift = changed ? _shift : 0;
        double stretch = changed ? _stretch : 1;
        double total = 0;
        double mass = 0;
        for (int i = -StepsEachSide; i <= StepsEachSide; i++)
        {
            double z = i * Step;
            double height = Maths.Exp(-z * z / 2);
            mass += height;
            total += height * narrowShare * Power(t.Evaluate(shift + (z * stretch)) - centre, power);
            if (IsMixture)
            {
                total += height * (1 - narrowShare) * Power(t.Evaluate(shift + (z * _settings.MixtureRatio)) - centre, power);
            }
        }

        return total / mass;
    }

    private static double Power(double x, int power) => power == 1 ? x : x * Power(x, power - 1);

    // The thesis's sequential test: t(x) less the midpoint of its two means. This scale makes
    // it the log-likelihood ratio to first order, so that Wald's thresholds apply as they are.
    private Rescaled? LocallyOptimum(IEvidence t)
    {
        double quiet = Moment(t, false, 0, 1);
        double gap = Moment(t, true, 0, 1) - quiet;
        double variance = Moment(t, false, quiet, 2);
        return variance > 0 && gap * gap > 1e-16 * variance ? new Rescaled(t, quiet + (gap / 2), gap / variance) : null;
    }
}
