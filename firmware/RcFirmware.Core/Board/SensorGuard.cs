using System;
using RcFirmware.Core.Board.Sensors;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Time;

namespace RcFirmware.Core.Board;

/// <summary>
/// Gives readings only while the chip is converting as it was set up to, and restarts it, with backoff, while
/// it is not. A reading that leaps is taken again after a restart: what survives that is real, however large.
/// </summary>
public sealed class SensorGuard : IMultiSensor
{
    private const string BusFault = "the sensor was reset, or its bus failed";
    private const int Places = (int)Quantity.Humidity + 1;
    private const int NoiseTries = 16;

    private readonly NodeSettings _settings;
    private readonly int _address;
    private readonly IChipDriver _chip;
    private readonly Backoff _backoff;

    // By quantity, with NaN for what the chip lacks.
    private readonly double[] _latest = new double[Places];
    private readonly double[] _previous = new double[Places];

    private ChipState _state;
    private int _slotsUntilRestart;

    /// <summary>The node that judges the readings. Set it before the first.</summary>
    public Node? Node;

    /// <summary>Why the chip is left alone until its next start, or null. A stuck bus stalls every thread.</summary>
    public string? Fault;

    /// <summary>For a chip behind a library's driver. It gives one quantity, at ×1.</summary>
    public SensorGuard(BoardSettings settings, ISensorChip chip, long seed)
        : this(new LibraryDriver(chip, settings.Station.Node.Sensor.Quantity), settings, seed)
    {
    }

    private SensorGuard(IChipDriver chip, BoardSettings settings, long seed)
    {
        _settings = settings.Station.Node;
        _address = settings.SensorAddress;
        _chip = chip;
        _backoff = new Backoff(2000, 300_000, seed);
        Forget(_previous);
    }

    private enum ChipState
    {
        /// <summary>It has not been started, or has failed since.</summary>
        Stopped,

        Converting,

        /// <summary>It answers, but every conversion gives the same counts.</summary>
        Frozen,
    }

    /// <summary>Drives the chip itself, for all its quantities and with the settings' oversampling.</summary>
    public static SensorGuard OnBus(BoardSettings settings, ISensorBus bus, long seed) =>
        new(new Bmx280(bus, settings.Oversampling), settings, seed);

    /// <summary>As <see cref="OnBus"/>, but a library drives the chip, and the bus only checks its readings.</summary>
    public static SensorGuard OnLibrary(BoardSettings settings, ISensorBus bus, ISensorLibrary library, long seed) =>
        new(new CheckedLibrary(library, new Bmx280(bus, settings.Oversampling)), settings, seed);

    public double Read() => Sample() ? _latest[(int)_settings.Sensor.Quantity] : double.NaN;

    public void ReadAll(double[] byQuantity)
    {
        Forget(byQuantity);
        if (Sample())
        {
            Array.Copy(_latest, byQuantity, Places);
        }
    }

    /// <summary>Whether a node blames its sensor, and not its id or the air.</summary>
    internal static bool IsSensorFault(Health health) =>
        health is Health.NoReading or Health.OutOfRange or Health.Stuck or Health.OffScale;

    private static void Forget(double[] byQuantity)
    {
        for (int i = 0; i < byQuantity.Length; i++)
        {
            byQuantity[i] = double.NaN;
        }
    }

    private bool Sample()
    {
        try
        {
            RestartIfDue();
            bool isLive = _state != ChipState.Stopped && Measure() && IsLive();
            if (isLive && Leaps.Any((Node?.CurrentSettings ?? _settings).Sensors, _previous, _latest))
            {
                isLive = Restart() && Measure();
            }

            if (isLive)
            {
                Array.Copy(_latest, _previous, Places);
            }

            return isLive;
        }
        catch (OutOfMemoryException)
        {
            // It is no fault of the sensor's, and only the host can mend it.
            throw;
        }
        catch (Exception)
        {
            return Stop("the sensor's driver failed");
        }
    }

    private void RestartIfDue()
    {
        if (_slotsUntilRestart > 0)
        {
            _slotsUntilRestart--;
        }
        else if (_state != ChipState.Converting || IsSensorFault(Node!.Health))
        {
            _slotsUntilRestart = _backoff.NextMs() / _settings.Detection.SlotMs;
            Restart();
        }
        else
        {
            _backoff.Reset();
        }
    }

    private bool Restart()
    {
        int id = Identify(0x76);
        if (id is not (Bmx280.Bme280Id or Bmx280.Bmp280Id))
        {
            id = Identify(0x77);
        }

        if (id is not (Bmx280.Bme280Id or Bmx280.Bmp280Id))
        {
            return Stop("no BME280 or BMP280 answers");
        }

        bool needsHumidity = _settings.Sensors.Length == 1 && _settings.Sensor.Quantity == Quantity.Humidity;
        if (id == Bmx280.Bmp280Id && needsHumidity)
        {
            return Stop("the sensor is a BMP280, which has no humidity");
        }

        // The first conversion after power-up can be wrong, so it is thrown away.
        Forget(_latest);
        if (!_chip.Start(id == Bmx280.Bme280Id) || !_chip.Measure(_latest))
        {
            return Stop(BusFault);
        }

        _state = ChipState.Converting;
        Fault = null;
        return true;
    }

    private int Identify(int address) => _address == 0 || _address == address ? _chip.Identify(address) : -1;

    private bool Measure() => _chip.Measure(_latest) || Stop(BusFault);

    private bool Stop(string fault)
    {
        _state = ChipState.Stopped;
        Fault = fault;
        return false;
    }

    // A frozen value a little off the mean would add up to an alarm. A live chip's noise shows in a few conversions.
    private bool IsLive()
    {
        if (!IsRepeat())
        {
            _state = ChipState.Converting;
            return true;
        }

        for (int tries = 0; _state == ChipState.Converting && tries < NoiseTries; tries++)
        {
            if (Measure() && !IsRepeat())
            {
                // The repeat was a true reading. Taking the one that differs would add noise.
                Array.Copy(_previous, _latest, Places);
                return true;
            }
        }

        if (_state == ChipState.Converting)
        {
            _state = ChipState.Frozen;
        }

        return false;
    }

    private bool IsRepeat()
    {
        for (int i = 0; i < Places; i++)
        {
            if (!double.IsNaN(_latest[i]) && (double.IsNaN(_previous[i]) || _latest[i] != _previous[i]))
            {
                return false;
            }
        }

        return true;
    }
}
