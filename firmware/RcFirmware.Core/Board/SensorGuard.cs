using System;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Time;

namespace RcFirmware.Core.Board;

/// <summary>
/// Gives a reading only when the chip is converting as it was set up to, and starts it afresh,
/// with backoff, for as long as the node is unhealthy. Whether a value is believable is the
/// <see cref="Conditioner"/>'s question.
/// </summary>
public sealed class SensorGuard(BoardSettings settings, ISensorChip chip, long seed) : ISensor
{
    private const int IdRegister = 0xD0;
    private const int ControlRegister = 0xF4;
    private const int Bme280 = 0x60;
    private const int Bmp280 = 0x58;

    // 1× oversampling of temperature and pressure, in the control register. A reset clears it.
    private const int Oversampling = 0x24;
    private const int OversamplingMask = 0xFC;
    private const int NoiseTries = 16;

    private readonly NodeSettings _settings = settings.Station.Node;
    private readonly Backoff _backoff = new(2000, 300_000, seed);
    private int _waitSlots;
    private bool _wasStarted;
    private bool _wasFresh;
    private double _previous;

    /// <summary>The node that judges the readings. Set it before the first.</summary>
    public Node? Node;

    /// <summary>Why the chip is left alone until its next start, or null. A stuck bus stalls every thread at each touch.</summary>
    public string? Fault;

    public double Read()
    {
        try
        {
            if (_waitSlots > 0)
            {
                _waitSlots--;
            }
            else if (Node!.Health != Health.Ok || !_wasStarted)
            {
                _wasStarted = true;
                _waitSlots = _backoff.NextMs() / _settings.Detection.SlotMs;
                Fault = Start();
            }
            else
            {
                _backoff.Reset();
            }

            return Fault is null ? Measure() : double.NaN;
        }
        catch (Exception)
        {
            Fault = "the sensor's driver failed";
            return double.NaN;
        }
    }

    private string? Start()
    {
        int id = Probe(0x76);
        id = id is Bme280 or Bmp280 ? id : Probe(0x77);
        if (id is not (Bme280 or Bmp280))
        {
            return "no BME280 or BMP280 answers";
        }

        if (id == Bmp280 && _settings.Sensor.Quantity == Quantity.Humidity)
        {
            return "the sensor is a BMP280, which has no humidity";
        }

        // The first conversion after power-up can be wrong, so it is thrown away.
        chip.Start(id == Bme280);
        chip.Convert();
        return null;
    }

    private int Probe(int address)
    {
        if (settings.SensorAddress != 0 && settings.SensorAddress != address)
        {
            return -1;
        }

        chip.Open(address);
        return chip.ReadRegister(IdRegister);
    }

    // The drivers agree only if no transfer failed, whether of this reading or of a calibration.
    private double Measure()
    {
        if (IsSetUp())
        {
            chip.Convert();
            double reading = chip.Fetch(0);
            if (reading == chip.Fetch(1) && IsSetUp())
            {
                return IsFresh(reading) ? reading : double.NaN;
            }
        }

        Fault = "the sensor was reset, or its bus failed";
        return double.NaN;
    }

    // A frozen value a little off the mean would add up to an alarm. A live chip's noise shows within a few conversions.
    private bool IsFresh(double reading)
    {
        bool fresh = reading != _previous;
        for (int tries = _wasFresh ? NoiseTries : 0; tries > 0 && !fresh; tries--)
        {
            chip.Convert();
            fresh = chip.Fetch(0) != reading;
        }

        _previous = reading;
        return _wasFresh = fresh;
    }

    private bool IsSetUp() => (chip.ReadRegister(ControlRegister) & OversamplingMask) == Oversampling;
}
