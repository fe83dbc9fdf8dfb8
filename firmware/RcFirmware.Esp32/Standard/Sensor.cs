using Iot.Device.Bmxx80;
using Iot.Device.Bmxx80.ReadResult;
using RcFirmware.Core.Board;
using RcFirmware.Core.Board.Sensors;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>The sensor through Bmxx80. Its drivers are never disposed of, since the bus owns their device.</summary>
internal sealed class Sensor(I2cSensorBus bus) : ISensorLibrary
{
    private const int ResetMs = 10;

    private Bmx280Base? _driver;

    public static SensorGuard Open(BoardSettings settings, I2cSensorBus bus, long seed) =>
        SensorGuard.OnLibrary(settings, bus, new Sensor(bus), seed);

    public void Start(bool isBme280, int oversamplingCode)
    {
        Bmx280Base driver = isBme280 ? new Bme280(bus.Device) : new Bmp280(bus.Device);
        _driver = driver;

        // The constructor resets the chip, and does not wait for it.
        bus.Wait(ResetMs);
        var sampling = (Sampling)oversamplingCode;
        driver.TemperatureSampling = sampling;
        driver.PressureSampling = sampling;
        if (driver is Bme280 bme280)
        {
            bme280.HumiditySampling = sampling;
        }
    }

    public void Measure(double[] byQuantity)
    {
        if (_driver is Bme280 bme280)
        {
            Bme280ReadResult result = bme280.Read();
            byQuantity[(int)Quantity.Temperature] = result.Temperature.DegreesCelsius;
            byQuantity[(int)Quantity.Pressure] = result.Pressure.Hectopascals;
            byQuantity[(int)Quantity.Humidity] = result.Humidity.Percent;
        }
        else
        {
            Bmp280ReadResult result = ((Bmp280)_driver!).Read();
            byQuantity[(int)Quantity.Temperature] = result.Temperature.DegreesCelsius;
            byQuantity[(int)Quantity.Pressure] = result.Pressure.Hectopascals;
        }
    }
}
