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
        public extern I2cTransferResult Write(SpanByte buffer);
        public extern I2cTransferResult WriteRead(SpanByte writeBuffer, SpanByte readBuffer);
        public extern void Dispose();
    }
}
