using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Board.Sensors;

/// <summary>
/// Lets a library set the chip up, convert and read. Bmxx80 takes a failed transfer for data, and two such failures
/// can agree. So its readings count only if the same registers, read with checked transfers, bear them out.
/// </summary>
internal sealed class CheckedLibrary(ISensorLibrary library, Bmx280 registers) : IChipDriver
{
    // Far above rounding, and far below one count of any quantity.
    private const double Tolerance = 1e-6;

    // Bmxx80 misplaces the coefficient H3, which is usually 0. Any other leaves only the sensor's accuracy to go by.
    private const double HumidityAccuracy = 3;

    private readonly double[] _expected = new double[(int)Quantity.Humidity + 1];
    private bool _hasHumidity;

    public int Identify(int address) => registers.Identify(address);

    public bool Start(bool isBme280)
    {
        _hasHumidity = isBme280;
        if (!registers.Start(isBme280))
        {
            return false;
        }

        library.Start(isBme280, registers.OversamplingCode);
        return registers.IsUnfiltered();
    }

    // The library needs three times the transfers, and a restart a hundred, so one failure gets a second try.
    public bool Measure(double[] byQuantity) => MeasureOnce(byQuantity) || MeasureOnce(byQuantity);

    private bool MeasureOnce(double[] byQuantity)
    {
        // Each transfer on a stuck bus stalls the board for a second, and the library would try them all.
        if (!registers.IsIdle())
        {
            return false;
        }

        library.Measure(byQuantity);
        double humidityTolerance = registers.Trim.H3 == 0 ? Tolerance : HumidityAccuracy;
        return registers.Fetch(_expected)
            && Agrees(byQuantity, Quantity.Temperature, Tolerance)
            && Agrees(byQuantity, Quantity.Pressure, Tolerance)
            && (!_hasHumidity || Agrees(byQuantity, Quantity.Humidity, humidityTolerance));
    }

    private bool Agrees(double[] byQuantity, Quantity quantity, double tolerance)
    {
        double error = byQuantity[(int)quantity] - _expected[(int)quantity];
        return !double.IsNaN(error) && error <= tolerance && -error <= tolerance;
    }
}
