using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Board.Sensors;

/// <summary>Tells when a sensor has moved further between two readings than is ordinary.</summary>
internal static class Leaps
{
    // For a quantity that is only published, and so has no scale: in °C, hPa or %RH, a step that air seldom takes.
    private const double UnscaledLeap = 20;

    /// <summary>Both arrays go by quantity, with NaN for no reading.</summary>
    public static bool Any(SensorSettings[] sensors, double[] before, double[] after)
    {
        for (int quantity = 0; quantity < after.Length; quantity++)
        {
            if (IsLeap(Find(sensors, quantity), before[quantity], after[quantity]))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsLeap(SensorSettings? sensor, double from, double to)
    {
        if (double.IsNaN(from) || double.IsNaN(to))
        {
            return false;
        }

        double size = to > from ? to - from : from - to;
        if (sensor is null)
        {
            return size > UnscaledLeap;
        }

        // Garbage that stays out of range is refused by the node, and left to the restarts with backoff.
        return size > sensor.LeapSize && (IsInRange(sensor, from) || IsInRange(sensor, to));
    }

    private static bool IsInRange(SensorSettings sensor, double reading) =>
        reading >= sensor.MinReading && reading <= sensor.MaxReading;

    private static SensorSettings? Find(SensorSettings[] sensors, int quantity)
    {
        foreach (SensorSettings sensor in sensors)
        {
            if ((int)sensor.Quantity == quantity)
            {
                return sensor;
            }
        }

        return null;
    }
}
