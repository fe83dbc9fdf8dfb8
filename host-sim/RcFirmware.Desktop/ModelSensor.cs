using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop;

/// <summary>Draws standard scores from the very model that the settings test for.</summary>
public sealed class ModelSensor(DetectionSettings settings, long seed)
{
    private readonly Rng _rng = new(seed);
    private readonly bool _mixture = settings.Model == ChangeModel.Mixture;

    // A test of both directions is tried with an upward change.
    private readonly double _shift = (settings.Model, settings.Direction) switch
    {
        (ChangeModel.Variance, _) => 0,
        (_, Direction.Down) => -settings.Shift,
        _ => settings.Shift,
    };

    private readonly double _stretch = (settings.Model, settings.Direction) switch
    {
        (ChangeModel.Variance, Direction.Down) => 1 / settings.SigmaRatio,
        (ChangeModel.Variance, _) => settings.SigmaRatio,
        _ => 1,
    };

    public double Draw(bool changed)
    {
        double noise = _rng.Gaussian();
        if (_mixture && !_rng.Chance(settings.MixtureShare))
        {
            noise *= settings.MixtureRatio;
        }

        return changed ? _shift + (_stretch * noise) : noise;
    }
}
