using System.Device.I2c;
using System.Threading;
using nanoFramework.Hardware.Esp32;
using RcFirmware.Core.Board.Sensors;

namespace RcFirmware.Esp32;

internal sealed class I2cSensorBus(int sdaPin, int sclPin) : ISensorBus
{
    private const int Bus = 1;

    // A sleep may be short by one tick.
    private const int TickMs = 10;

    private readonly byte[] _register = new byte[1];
    private readonly byte[] _registerAndValue = new byte[2];
    private I2cDevice? _device;

    /// <summary>The device that <see cref="Open"/> made.</summary>
    public I2cDevice Device => _device!;

    public void Open(int address)
    {
        _device?.Dispose();
        Configuration.SetPinFunction(sdaPin, DeviceFunction.I2C1_DATA);
        Configuration.SetPinFunction(sclPin, DeviceFunction.I2C1_CLOCK);
        _device = I2cDevice.Create(new I2cConnectionSettings(Bus, address, I2cBusSpeed.StandardMode));
    }

    public bool Read(int firstRegister, byte[] values)
    {
        _register[0] = (byte)firstRegister;
        return _device!.WriteRead(_register, values).Status == I2cTransferStatus.FullTransfer;
    }

    public bool Write(int registerNumber, int value)
    {
        _registerAndValue[0] = (byte)registerNumber;
        _registerAndValue[1] = (byte)value;
        return _device!.Write(_registerAndValue).Status == I2cTransferStatus.FullTransfer;
    }

    public void Wait(int milliseconds) => Thread.Sleep(milliseconds + TickMs);
}
