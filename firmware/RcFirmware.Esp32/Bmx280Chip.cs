using System.Device.I2c;
using System.Threading;
using Iot.Device.Bmxx80;
using Iot.Device.Bmxx80.FilteringMode;
using Iot.Device.Bmxx80.PowerMode;
using nanoFramework.Hardware.Esp32;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;
using UnitsNet;

namespace RcFirmware.Esp32;

internal sealed class Bmx280Chip(BoardSettings settings) : ISensorChip
{
    private const int Bus = 1;

    // The chip needs 2 ms after a reset, and a sleep may be short by one 10 ms tick.
    private const int ResetMs = 20;

    private readonly Bmx280Base[] _drivers = new Bmx280Base[2];
    private readonly byte[] _number = new byte[1];
    private readonly byte[] _value = new byte[1];
    private I2cDevice? _device;

    public void Open(int address)
    {
        _device?.Dispose();
        Configuration.SetPinFunction(settings.SdaPin, DeviceFunction.I2C1_DATA);
        Configuration.SetPinFunction(settings.SclPin, DeviceFunction.I2C1_CLOCK);
        _device = I2cDevice.Create(new I2cConnectionSettings(Bus, address, I2cBusSpeed.StandardMode));
    }

    public int ReadRegister(int number)
    {
        _number[0] = (byte)number;
        return _device!.WriteRead(_number, _value).Status == I2cTransferStatus.FullTransfer ? _value[0] : -1;
    }

    public void Start(bool isBme280)
    {
        for (int i = 0; i < _drivers.Length; i++)
        {
            _drivers[i] = isBme280 ? new Bme280(_device!) : new Bmp280(_device!);
            Thread.Sleep(ResetMs);
        }

        // A driver configures the chip straight after resetting it, when it may not be listening.
        Bmx280Base driver = _drivers[0];
        driver.FilterMode = Bmx280FilteringMode.Off;
        driver.TemperatureSampling = Sampling.UltraLowPower;
        driver.PressureSampling = Sampling.UltraLowPower;
        if (driver is Bme280 bme280)
        {
            bme280.HumiditySampling = Sampling.UltraLowPower;
        }
    }

    public void Convert()
    {
        _drivers[0].SetPowerMode(Bmx280PowerMode.Forced);
        Thread.Sleep(_drivers[0].GetMeasurementDuration());
    }

    public double Fetch(int driver) => settings.Station.Node.Sensor.Quantity switch
    {
        Quantity.Temperature => _drivers[driver].TryReadTemperature(out Temperature value) ? value.DegreesCelsius : double.NaN,
        Quantity.Pressure => _drivers[driver].TryReadPressure(out Pressure value) ? value.Hectopascals : double.NaN,
        _ => ((Bme280)_drivers[driver]).TryReadHumidity(out RelativeHumidity value) ? value.Percent : double.NaN,
    };
}
