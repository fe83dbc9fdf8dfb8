using RcFirmware.Core.Board;
using RcFirmware.Desktop;

namespace RcFirmware.Core.Tests.Board;

/// <summary>A pressure sensor behind a driver that, like Bmxx80, reports every read as valid.</summary>
internal sealed class FakeChip(long seed) : ISensorChip
{
    public const double Sigma = 0.03;

    // What the driver makes of all-zero bytes, and of the registers' reset values.
    private const double ZeroBytes = 1313;
    private const double ResetRegisters = 820;

    private readonly Rng _rng = new(seed);
    private readonly double[] _calibrationErrors = new double[2];
    private int _openAddress;
    private int _control;
    private double _converted;

    public int Address { get; set; } = 0x76;

    public int Id { get; set; } = 0x60;

    public double Level { get; set; } = 1013;

    public bool IsBusDead { get; set; }

    public bool Throws { get; set; }

    /// <summary>Replaces a conversion until the next start.</summary>
    public Func<double, double> UntilRestarted { get; set; }

    /// <summary>Replaces a conversion, whatever is done.</summary>
    public Func<double, double> Damage { get; set; }

    /// <summary>The error that a failed transfer leaves in the next calibration read.</summary>
    public double NextCalibrationError { get; set; }

    /// <summary>The error that a failed transfer leaves in the next fetch.</summary>
    public double NextFetchError { get; set; }

    public bool StartedAsBme280 { get; private set; }

    public int Starts { get; private set; }

    public int Conversions { get; private set; }

    /// <summary>Each would stall the whole board for a second if the bus were stuck.</summary>
    public int DeadTransfers { get; private set; }

    public void PowerCycle() => _control = 0;

    public void Open(int address) => _openAddress = Throws ? throw new InvalidOperationException() : address;

    public int ReadRegister(int number) => !Answers() ? -1 : number switch { 0xD0 => Id, 0xF4 => _control, _ => 0 };

    public void Start(bool isBme280)
    {
        Starts++;
        (StartedAsBme280, _control, UntilRestarted) = (isBme280, 0x24, null);
        (_calibrationErrors[0], NextCalibrationError) = (NextCalibrationError, 0);
    }

    public void Convert()
    {
        Conversions++;
        double truth = Throws ? throw new IOException() : Level + (Sigma * _rng.Gaussian());
        _converted = _control == 0 ? ResetRegisters : (Damage ?? UntilRestarted)?.Invoke(truth) ?? truth;
    }

    public double Fetch(int driver)
    {
        (double error, NextFetchError) = (NextFetchError, 0);
        return Answers() ? _converted + _calibrationErrors[driver] + error : ZeroBytes;
    }

    private bool Answers()
    {
        DeadTransfers += IsBusDead ? 1 : 0;
        return !IsBusDead && _openAddress == Address;
    }
}
