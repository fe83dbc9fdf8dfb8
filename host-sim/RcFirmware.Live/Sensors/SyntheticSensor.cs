using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;

namespace RcFirmware.Live.Sensors;

/// <summary>Noise about a level, as the node's settings model it, and their change while <paramref name="isChanged"/> says so.</summary>
/// <param name="seed">Nodes with different ids draw independent noise from one seed.</param>
internal sealed class SyntheticSensor(NodeSettings settings, long seed, Func<bool> isChanged) : ISensor
{
    private readonly ModelSensor _model = new(settings.Detection, Rng.Split(seed, settings.Id));

    // A moving baseline needs no mean, but 0 hPa would be flagged as a fault.
    private readonly double _level = settings.Sensor is { Mean: 0, BaselineSlots: > 0 }
        ? settings.Sensor.Quantity switch { Quantity.Temperature => 21, Quantity.Pressure => 1013, Quantity.Humidity => 45, _ => 0 }
        : settings.Sensor.Mean;

    /// <summary>The standard deviation, in the sensor's units. By default, the settings' sigma.</summary>
    public double? Noise { get; init; }

    /// <summary>A step in the sensor's units, in place of the model's change.</summary>
    public double? Step { get; init; }

    public double Read()
    {
        bool changed = isChanged();
        return _level + ((Noise ?? settings.Sensor.Sigma) * _model.Draw(changed && Step is null)) + (changed ? Step ?? 0 : 0);
    }
}
