using RcFirmware.Core.Board.Sensors;

namespace RcFirmware.Core.Tests.Board;

/// <summary>A BME280 at the level of its registers, with the calibration of the BMP280 datasheet's worked example.</summary>
internal sealed class FakeBme280 : ISensorBus
{
    private readonly byte[] _registers = new byte[256];
    private int _address;
    private int _conversions;
    private double _busyMs;

    public FakeBme280() => Reset();

    public int Id { get; init; } = 0x60;

    /// <summary>T1 to T3, then P1 to P9.</summary>
    public int[] Words { get; } = [27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000];

    /// <summary>H1 to H6.</summary>
    public int[] H { get; init; } = [75, 362, 0, 313, 50, 30];

    public int TemperatureCount { get; set; } = 519888;

    public int PressureCount { get; set; } = 415148;

    public int HumidityCount { get; set; } = 27000;

    /// <summary>Added to the pressure's count until the next reset.</summary>
    public int PressureError { get; set; }

    /// <summary>Whether the pressure's last bit changes at each conversion, as a live chip's does.</summary>
    public bool IsNoisy { get; set; } = true;

    /// <summary>Called with each transfer's number, before it. It fails if this gives false.</summary>
    public Func<int, bool> Succeeds { get; set; } = _ => true;

    /// <summary>The number of a transfer in which a bit of every byte read is flipped.</summary>
    public int Garbled { get; set; } = -1;

    public int Transfers { get; private set; }

    public int Resets { get; private set; }

    /// <summary>The samples averaged in the last conversion, of temperature, pressure and humidity.</summary>
    public (int, int, int) Samples { get; private set; }

    public void Reset()
    {
        Array.Clear(_registers);
        _registers[0xF7] = _registers[0xFA] = _registers[0xFD] = 0x80;
        (PressureError, _busyMs) = (0, 2);
    }

    public void Open(int address) => _address = address;

    public void Wait(int milliseconds) => _busyMs -= milliseconds;

    public bool Read(int firstRegister, byte[] values)
    {
        int flipped = Transfers == Garbled ? 0x10 : 0;
        if (!Transfer())
        {
            return false;
        }

        FillFixedRegisters();
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = (byte)(_registers[firstRegister + i] ^ flipped);
        }

        return true;
    }

    public bool Write(int registerNumber, int value)
    {
        if (!Transfer())
        {
            return false;
        }

        _registers[registerNumber] = (byte)value;
        if ((registerNumber, value) == (0xE0, 0xB6))
        {
            Resets++;
            Reset();
        }
        else if (registerNumber == 0xF4 && (value & 3) is 1 or 2)
        {
            Convert();
        }

        return true;
    }

    private static int SamplesOf(int code) => code == 0 ? 0 : 1 << (code - 1);

    private bool Transfer() => Succeeds(Transfers++) && _address == 0x77;

    private void FillFixedRegisters()
    {
        _registers[0xD0] = (byte)Id;
        _registers[0xF3] = (byte)(_busyMs > 0 ? 0x08 : 0);
        Words.SelectMany(word => new[] { (byte)word, (byte)(word >> 8) }).ToArray().CopyTo(_registers, 0x88);
        _registers[0xA1] = (byte)H[0];
        int[] humidity = [H[1], H[1] >> 8, H[2], H[3] >> 4, (H[3] & 15) | (H[4] << 4), H[4] >> 4, H[5]];
        humidity.Select(octet => (byte)octet).ToArray().CopyTo(_registers, 0xE1);
    }

    private void Convert()
    {
        int control = _registers[0xF4];
        (int t, int p, int h) = Samples = (SamplesOf(control >> 5), SamplesOf((control >> 2) & 7), SamplesOf(_registers[0xF2]));
        _busyMs = 1.25 + (2.3 * t) + (2.3 * p) + 0.575 + (2.3 * h) + 0.575;
        int pressure = PressureCount + PressureError + (IsNoisy ? _conversions++ % 3 : 0);
        int humidity = h == 0 ? 0x8000 : HumidityCount;
        int[] counts = [pressure >> 12, pressure >> 4, pressure << 4, TemperatureCount >> 12, TemperatureCount >> 4, TemperatureCount << 4];
        counts.Concat([humidity >> 8, humidity]).Select(octet => (byte)octet).ToArray().CopyTo(_registers, 0xF7);
    }
}
