using System.Device.I2c;
using Iot.Device.Bmxx80.FilteringMode;
using Iot.Device.Bmxx80.PowerMode;
using UnitsNet;

namespace nanoFramework.Hardware.Esp32
{
    public enum DeviceFunction { I2C1_DATA, I2C1_CLOCK }

    public class Configuration
    {
        public static extern void SetPinFunction(int pin, DeviceFunction value);
    }
}

namespace System.Device.Gpio
{
    public enum PinMode { Output }

    public readonly struct PinValue
    {
        public static extern implicit operator PinValue(bool value);
    }

    public sealed class GpioPin
    {
        public extern void Write(PinValue value);
    }

    public sealed class GpioController
    {
        public extern GpioPin OpenPin(int pinNumber, PinMode mode);
    }
}

namespace System.Device.I2c
{
    public enum I2cBusSpeed { StandardMode }

    public enum I2cTransferStatus { UnknownError, FullTransfer }

    public struct I2cTransferResult
    {
        public extern I2cTransferStatus Status { get; }
    }

    public sealed class I2cConnectionSettings
    {
        public extern I2cConnectionSettings(int busId, int deviceAddress, I2cBusSpeed busSpeed);
    }

    public class I2cDevice
    {
        public static extern I2cDevice Create(I2cConnectionSettings settings);
        public extern I2cTransferResult WriteRead(SpanByte writeBuffer, SpanByte readBuffer);
        public extern void Dispose();
    }
}

namespace UnitsNet
{
    public struct Temperature
    {
        public extern double DegreesCelsius { get; }
    }

    public struct Pressure
    {
        public extern double Hectopascals { get; }
    }

    public struct RelativeHumidity
    {
        public extern double Percent { get; }
    }
}

namespace Iot.Device.Bmxx80.FilteringMode
{
    public enum Bmx280FilteringMode { Off }
}

namespace Iot.Device.Bmxx80.PowerMode
{
    public enum Bmx280PowerMode { Forced }
}

namespace Iot.Device.Bmxx80
{
    public enum Sampling { UltraLowPower }

    public abstract class Bmx280Base
    {
        public extern Bmx280FilteringMode FilterMode { set; }
        public extern Sampling TemperatureSampling { set; }
        public extern Sampling PressureSampling { set; }
        public extern void SetPowerMode(Bmx280PowerMode powerMode);
        public extern int GetMeasurementDuration();
        public extern bool TryReadTemperature(out Temperature temperature);
        public extern bool TryReadPressure(out Pressure pressure);
    }

    public class Bmp280 : Bmx280Base
    {
        public extern Bmp280(I2cDevice i2cDevice);
    }

    public class Bme280 : Bmx280Base
    {
        public extern Bme280(I2cDevice i2cDevice);
        public extern Sampling HumiditySampling { set; }
        public extern bool TryReadHumidity(out RelativeHumidity humidity);
    }
}
