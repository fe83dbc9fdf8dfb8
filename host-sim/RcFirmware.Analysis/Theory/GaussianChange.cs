using RcFirmware.Core;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// A change from N(0, 1) to N(shift, ratio²) in one of the two. Its log-likelihood ratio is
/// <see cref="Constant"/> + <see cref="Linear"/>·x + <see cref="Quadratic"/>·x².
/// </summary>
public sealed record GaussianChange
{
    private GaussianChange(double shift, double sigmaRatio) => (Shift, SigmaRatio) = (shift, sigmaRatio);

    /// <summary>Readings that stay N(0, 1).</summary>
    public static GaussianChange None { get; } = new(0, 1);

    public double Shift { get; }

    public double SigmaRatio { get; }

    /// <summary>The change of the same size the other way: −shift, or 1/ratio.</summary>
    public GaussianChange Opposite => new(-Shift, 1 / SigmaRatio);

    public StepMoments Moments =>
        new(MeanOfRatio(None), VarianceOfRatio(None), MeanOfRatio(this), VarianceOfRatio(this));

    /// <summary>I(θ₀) of one sample, where θ is whichever of the mean and the standard deviation changes.</summary>
    public double FisherInformation => Shift == 0 ? 2 : 1;

    internal double Constant => -Math.Log(SigmaRatio) - (Shift * Shift / 2);

    internal double Linear => Shift;

    internal double Quadratic => (1 - (1 / (SigmaRatio * SigmaRatio))) / 2;

    /// <summary>The change that the settings look for; upward if they look both ways. Null in mixture noise.</summary>
    public static GaussianChange? Of(DetectionSettings settings)
    {
        GaussianChange? up = settings.Model switch
        {
            ChangeModel.Mean => OfMean(settings.Shift),
            ChangeModel.Variance => OfVariance(settings.SigmaRatio),
            _ => null,
        };
        return settings.Direction == Direction.Down ? up?.Opposite : up;
    }

    /// <summary>A shift of the mean, in standard deviations.</summary>
    public static GaussianChange OfMean(double shift) =>
        Math.Abs(shift) is >= 1e-4 and <= 1e3
            ? new(shift, 1)
            : throw new InputException(
                $"The shift must be 0.0001 to 1000 standard deviations, either way, not {shift}.");

    /// <summary>The standard deviation after the change, over that before.</summary>
    public static GaussianChange OfVariance(double sigmaRatio) =>
        sigmaRatio is >= 1e-3 and <= 1e3 && Math.Abs(sigmaRatio - 1) >= 0.99e-4
            ? new(0, sigmaRatio)
            : throw new InputException(
                $"The sigma ratio must be 0.001 to 1000 and differ from 1 by at least 0.0001, not {sigmaRatio}.");

    internal double MeanOfRatio(GaussianChange actual) =>
        Constant + (Linear * actual.Shift)
        + (Quadratic * ((actual.SigmaRatio * actual.SigmaRatio) + (actual.Shift * actual.Shift)));

    internal double VarianceOfRatio(GaussianChange actual) =>
        Math.Pow(actual.SigmaRatio * (Linear + (2 * Quadratic * actual.Shift)), 2)
        + (2 * Math.Pow(Quadratic * actual.SigmaRatio * actual.SigmaRatio, 2));
}
