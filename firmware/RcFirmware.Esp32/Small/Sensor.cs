using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>The sensor through Core's own driver.</summary>
internal static class Sensor
{
    public static SensorGuard Open(BoardSettings settings, I2cSensorBus bus, long seed) =>
        SensorGuard.OnBus(settings, bus, seed);
}
