using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>
/// Turns one quantity's raw readings into clipped standard scores about the node's own baseline.
/// It withholds what the hardware rules out, and believes any leap that lasts: a fire looks just
/// like a broken sensor, and is the worse one to miss.
/// </summary>
public sealed class Conditioner(SensorSettings settings)
{
    private const int FaultSlots = 3;
    private const int MostSlotsCounted = 1 << 30;

    private readonly double _perSigma = 1 / settings.Sigma;
    private readonly double _clip = settings.Clip;
    private readonly double _loneLimit = settings.LoneReadingLimit;
    private readonly double _leapSize = settings.LeapSize;
    private readonly double _min = settings.MinReading;
    private readonly double _max = settings.MaxReading;
    private readonly int _stuckSlots = settings.StuckSlots;
    private int _repeats;
    private int _missedSlots;

    // Fields, not properties, for the node: a getter costs the interpreter a call.
    internal readonly SensorSettings Settings = settings;
    internal readonly Baseline Baseline = new(settings);
    internal readonly Excursion Excursion = new(settings);
    internal Health State;

    /// <summary>The last reading that was within range. NaN before the first.</summary>
    internal double Reading = double.NaN;

    /// <summary>Its distance from the baseline in σ, before any limit.</summary>
    internal double Distance;

    /// <summary>Whether this slot's reading gave a score, and that score.</summary>
    internal bool Scored;
    internal double Z;

    /// <summary>The reading was sound, even if it gave no score because the baseline is still young.</summary>
    internal bool Sound;

    /// <summary>The standard score of the last reading that <see cref="Take"/> accepted.</summary>
    public double Score => Z;

    /// <summary>Forgets the moving baseline, as after a gap in time.</summary>
    public void Restart()
    {
        Baseline.Forget();
        Excursion.Forget();
        _repeats = _missedSlots = 0;
        Distance = 0;
    }

    /// <summary>Takes a slot's reading, NaN if there was none, and says whether it gave a score.</summary>
    public bool Take(double reading)
    {
        Scored = Sound = false;

        // NaN must go first: on the board it compares above every number.
        if (double.IsNaN(reading))
        {
            return Miss(Health.NoReading);
        }

        if (reading < _min || reading > _max)
        {
            return Miss(Health.OutOfRange);
        }

        if (_missedSlots > 0 && NeedsNewLevel(reading))
        {
            Restart();
            Sound = true;
        }

        bool stuck = IsStuck(reading);
        Reading = reading;
        if (Baseline.Stage < BaselineStage.Learning)
        {
            State = Health.Ok;
            Sound |= Baseline.Seek(reading, _leapSize);
            return false;
        }

        bool scored = Measure(reading);
        State = stuck ? Health.Stuck : Excursion.Health;
        Sound &= !stuck;
        return Scored = scored && State == Health.Ok;
    }

    private bool Measure(double reading)
    {
        Baseline baseline = Baseline;
        double residual = reading - baseline.Level;
        if (baseline.Drift is { } drift)
        {
            residual = drift.Unexplained(residual);
        }

        double previous = Distance;
        double z = Distance = residual * _perSigma;
        bool leapt = residual > _leapSize || residual < -_leapSize;
        Reach reach = Excursion.Take(z, leapt);

        // One reading alone may be a glitch. Until the next bears it out, it counts for no more than rare noise does.
        double most = _loneLimit + (z * previous > 0 ? Maths.Abs(previous) : 0);
        bool alone = z > most || z < -most;
        Z = Maths.Clamp(z, most < _clip ? most : _clip);

        bool ready = baseline.Stage == BaselineStage.Ready;
        bool doubtful = reach is Reach.Leapt or Reach.LeaptTwice || (alone && ready);
        if (!doubtful)
        {
            baseline.Follow(reading);
        }

        Sound = reach != Reach.Leapt || Settings.CountsLeapAtOnce;
        return Sound && (ready || leapt);
    }

    private bool IsStuck(double reading)
    {
        if (double.IsNaN(Reading) || reading != Reading)
        {
            _repeats = 0;
        }
        else if (_repeats < _stuckSlots)
        {
            _repeats++;
        }

        return _repeats == _stuckSlots;
    }

    private bool Miss(Health fault)
    {
        Excursion.Interrupt();
        if (_missedSlots < MostSlotsCounted)
        {
            _missedSlots++;
        }

        if (_missedSlots >= FaultSlots)
        {
            State = fault;
        }

        return false;
    }

    // Says whether the level must be learnt again, as after a long gap it must. But a sensor that comes
    // back further away than any drift could have taken it has leapt, and is judged by the old level.
    private bool NeedsNewLevel(double reading)
    {
        int memorySlots = Settings.BaselineSlots;
        bool longGap = memorySlots > 0 && _missedSlots >= FaultSlots && _missedSlots > memorySlots;
        if (!longGap || Excursion.Reach == Reach.Lasting)
        {
            _missedSlots = 0;
            return false;
        }

        double drifted = _leapSize * (1 + ((double)_missedSlots / memorySlots));
        double allowed = drifted < Settings.MaxJump ? drifted : Settings.MaxJump;
        return Maths.Abs(reading - Baseline.Level) <= allowed;
    }
}
