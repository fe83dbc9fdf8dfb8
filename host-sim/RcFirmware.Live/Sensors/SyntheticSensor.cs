using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;

namespace RcFirmware.Live.Sensors;

/// <summary>
/// Noise about a level, as the node's settings model it, and their change while <paramref name="isChanged"/> says so.
/// </summary>
/// <param name="seed">Nodes with different ids draw independent noise from one seed.</param>
internal sealed class SyntheticSensor(NodeSettings settings, long seed, Func<bool> isChanged) : IMultiSensor
{
    private readonly ModelSensor[] _models = [.. settings.Detection.ByQuantity.Select((detection, index) =>
        new ModelSensor(detection, Rng.Split(seed, settings.Id + (index * NodeSettings.MaxId))))];

    /// <summary>The standard deviation, in the sensor's units. By default, the settings' sigma.</summary>
    public double? Noise { get; init; }

    /// <summary>A step in the first quantity, in its units, in place of the model's change in all.</summary>
    public double? Step { get; init; }

    public double Read() => Draw(0, isChanged());

    public void ReadAll(double[] byQuantity)
    {
        bool changed = isChanged();
        Array.Fill(byQuantity, double.NaN);
        for (int index = 0; index < _models.Length; index++)
        {
            byQuantity[(int)settings.Sensors[index].Quantity] = Draw(index, changed);
        }
    }

    // A moving baseline needs no mean, but 0 hPa would be flagged as a fault.
    private static double LevelOf(SensorSettings sensor) => sensor switch
    {
        { Mean: not 0 } or { BaselineSlots: 0 } => sensor.Mean,
        { Quantity: Quantity.Temperature } => 21,
        { Quantity: Quantity.Pressure } => 1013,
        { Quantity: Quantity.Humidity } => 45,
        _ => 0,
    };

    private double Draw(int index, bool changed)
    {
        SensorSettings sensor = settings.Sensors[index];
        double step = changed && index == 0 ? Step ?? 0 : 0;
        return LevelOf(sensor) + ((Noise ?? sensor.Sigma) * _models[index].Draw(changed && Step is null)) + step;
    }
}
