using System;
using RcFirmware.Core.Board.Sensors;
using RcFirmware.Core.Numerics;

namespace RcFirmware.SelfTest;

/// <summary>A BME280's registers, at about -3.5 °C, so that the driver's arithmetic goes into the digest.</summary>
internal sealed class StandInSensor : ISensorBus
{
    private const int ControlRegister = 0xF4;

    // A degree is about 3,200 counts.
    private const int QuietCount = 428_640;
    private const int NoiseCounts = 640;

    private readonly byte[] _registers = new byte[256];
    private readonly SeededRandom _random = new(1);

    /// <summary>Added to the temperature's count.</summary>
    public int Rise;

    public StandInSensor()
    {
        // The calibration of the BMP280 datasheet's worked example, and a usual one for humidity.
        Put(0x88, [0x70, 0x6B, 0x43, 0x67, 0x18, 0xFC, 0x7D, 0x8E, 0x43, 0xD6, 0xD0, 0x0B, 0x27, 0x0B]);
        Put(0x96, [0x8C, 0x00, 0xF9, 0xFF, 0x8C, 0x3C, 0xF8, 0xC6, 0x70, 0x17, 0x00, 0x4B]);
        Put(0xE1, [0x6A, 0x01, 0x00, 0x13, 0x29, 0x03, 0x1E]);
        Put(0xD0, [0x60]);
    }

    public void Open(int address)
    {
    }

    public bool Read(int firstRegister, byte[] values)
    {
        Array.Copy(_registers, firstRegister, values, 0, values.Length);
        return true;
    }

    public bool Write(int registerNumber, int value)
    {
        _registers[registerNumber] = (byte)value;
        if (registerNumber == ControlRegister)
        {
            int count = QuietCount + Rise + _random.Below(NoiseCounts);
            Put(0xF7, [0x65, 0x5A, 0xC0, (byte)(count >> 12), (byte)(count >> 4), (byte)(count << 4), 0x69, 0xF8]);
        }

        return true;
    }

    public void Wait(int milliseconds)
    {
    }

    private void Put(int firstRegister, byte[] values) =>
        Array.Copy(values, 0, _registers, firstRegister, values.Length);
}
