using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Board.Sensors;

/// <summary>
/// Drives a BME280 or BMP280 in forced mode: one conversion when asked, with no filter, so that readings
/// are independent. I²C has no checksum, so whatever becomes a reading is read twice.
/// </summary>
/// <param name="oversampling">1, 2, 4, 8 or 16, for every quantity.</param>
internal sealed class Bmx280(ISensorBus bus, int oversampling) : IChipDriver
{
    public const int Bme280Id = 0x60;
    public const int Bmp280Id = 0x58;

    public const int IdRegister = 0xD0;
    public const int ControlRegister = 0xF4;
    public const int OversamplingBits = 0xFC;

    private const int ResetRegister = 0xE0;
    private const int HumidityControlRegister = 0xF2;
    private const int StatusRegister = 0xF3;
    private const int ConfigRegister = 0xF5;
    private const int CountsRegister = 0xF7;

    private const int ResetCommand = 0xB6;
    private const int ForcedMode = 0x01;
    private const int HumidityBits = 0x07;

    // The filter, and the three-wire interface.
    private const int FilterBits = 0x1D;

    // Converting, or copying its calibration after a reset.
    private const int BusyBits = 0x09;

    // The datasheet's 2 ms is for start-up. Copying the calibration can take longer.
    private const int ResetMs = 10;

    private readonly byte[] _register = new byte[1];

    // Pressure and temperature in 20 bits each, then humidity in 16.
    private readonly byte[] _counts = new byte[8];
    private readonly byte[] _countsAgain = new byte[8];
    private readonly int _control = ControlFor(oversampling);
    private bool _hasHumidity;

    public readonly Bmx280Trim Trim = new();

    public readonly int OversamplingCode = CodeOf(oversampling);

    /// <summary>The control register's oversampling of temperature and pressure.</summary>
    public static int ControlFor(int oversampling) => (CodeOf(oversampling) << 5) | (CodeOf(oversampling) << 2);

    public int Identify(int address)
    {
        bus.Open(address);
        return Register(IdRegister);
    }

    public bool Start(bool isBme280)
    {
        _hasHumidity = isBme280;
        if (!bus.Write(ResetRegister, ResetCommand))
        {
            return false;
        }

        bus.Wait(ResetMs);
        return IsIdle()
            && ReadTrim(Bmx280Trim.MainRegister, Trim.Main)
            && (!isBme280 || ReadTrim(Bmx280Trim.HumidityRegister, Trim.Humidity))
            && Trim.IsPlausible;
    }

    public bool Measure(double[] byQuantity)
    {
        bool started = (!_hasHumidity || bus.Write(HumidityControlRegister, OversamplingCode))
            && bus.Write(ControlRegister, _control | ForcedMode);
        if (!started)
        {
            return false;
        }

        bus.Wait(BoardSettings.ConversionMs(oversampling));
        return Fetch(byQuantity);
    }

    // A failed transfer gives -1, which has every bit set.
    public bool IsIdle() => (Register(StatusRegister) & BusyBits) == 0;

    public bool IsUnfiltered() => (Register(ConfigRegister) & FilterBits) == 0;

    /// <summary>Reads the conversion that has just ended, and says whether it can be trusted.</summary>
    public bool Fetch(double[] byQuantity)
    {
        if (!ReadCounts())
        {
            return false;
        }

        double celsius = Trim.Celsius(CountAt(3));
        byQuantity[(int)Quantity.Temperature] = celsius;
        byQuantity[(int)Quantity.Pressure] = Trim.Hectopascals(CountAt(0), celsius);
        if (_hasHumidity)
        {
            byQuantity[(int)Quantity.Humidity] = Trim.PercentHumidity((_counts[6] << 8) | _counts[7], celsius);
        }

        return true;
    }

    // The chip's codes 1 to 5 stand for ×1 to ×16.
    private static int CodeOf(int oversampling)
    {
        int code = 1;
        for (int samples = 1; samples < oversampling; samples *= 2)
        {
            code++;
        }

        return code;
    }

    // A reset leaves counts that decode to a believable 26 °C. It clears the control register, which is read last.
    private bool ReadCounts() =>
        IsIdle()
        && ReadTwice(CountsRegister, _counts, _countsAgain)
        && (Register(ControlRegister) & OversamplingBits) == _control
        && (!_hasHumidity || (Register(HumidityControlRegister) & HumidityBits) == OversamplingCode);

    private int Register(int number) => bus.Read(number, _register) ? _register[0] : -1;

    private int CountAt(int place) => (_counts[place] << 12) | (_counts[place + 1] << 4) | (_counts[place + 2] >> 4);

    private bool ReadTrim(int firstRegister, byte[] values) =>
        ReadTwice(firstRegister, values, new byte[values.Length]);

    private bool ReadTwice(int firstRegister, byte[] values, byte[] again)
    {
        bool same = bus.Read(firstRegister, values) && bus.Read(firstRegister, again);
        for (int i = 0; same && i < values.Length; i++)
        {
            same = values[i] == again[i];
        }

        return same;
    }
}
