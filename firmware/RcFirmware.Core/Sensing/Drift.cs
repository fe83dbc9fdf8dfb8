using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>
/// A steady drift keeps readings a steady distance from their moving baseline. This is a long average of that
/// distance. It only ever takes evidence away from its own direction, so the end of a rise cannot look like a fall.
/// </summary>
internal sealed class Drift(SensorSettings settings)
{
    // A node may start during any drift, so this is a plain average until it has its full memory.
    // A young baseline lags less than it will later, so its first scores are shrunk toward zero.
    private readonly int _firstReadings = settings.BaselineSlots / 2;
    private readonly int _memorySlots = settings.DriftSlots;
    private readonly double _most = settings.MostDrift;
    private int _readings = settings.BaselineSlots / 2;

    // The slope, in the sensor's units a slot, that gives a distance of one σ.
    private readonly double _unitSlope = settings.Sigma / settings.BaselineSlots;

    /// <summary>In σ.</summary>
    public double Distance;

    public void Forget()
    {
        _readings = _firstReadings;
        Distance = 0;
    }

    /// <summary>Takes over the same slope from earlier settings.</summary>
    public void Continue(Drift earlier)
    {
        _readings = earlier._readings < _memorySlots ? earlier._readings : _memorySlots;
        Distance = Maths.Clamp(earlier.Distance * earlier._unitSlope / _unitSlope, _most);
    }

    /// <param name="z">A reading's distance from the baseline, in σ.</param>
    public void Learn(double z)
    {
        if (_readings < _memorySlots)
        {
            _readings++;
        }

        // An event counts for no more than rare noise does.
        double step = Maths.Clamp(z - Distance, SensorSettings.RareNoise) / _readings;
        Distance = Maths.Clamp(Distance + step, _most);
    }
}
