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

    // A level wanders with the root of time: by so many leaps in one memory of the baseline, at the very most.
    private const double GapLeaps = 1.5;

    private readonly double _perSigma = 1 / settings.Sigma;
    private readonly double _clip = settings.Clip;
    private readonly Corroboration _corroboration = new(settings.LoneReadingLimit);
    private readonly double _leapScore = settings.LeapSize / settings.Sigma;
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

    /// <summary>This slot's value repeats an earlier report.</summary>
    internal bool IsHeld;

    /// <summary>The last reading that was within range. NaN before the first.</summary>
    internal double Reading = double.NaN;

    /// <summary>Its distance from the baseline in σ, before any limit.</summary>
    internal double Distance;

    /// <summary>The same as a rise and as a fall are measured. They differ while the drift is in doubt.</summary>
    internal double Rise;
    internal double Fall;

    /// <summary>The largest score that this reading may give.</summary>
    internal double Limit;

    /// <summary>Whether this slot's reading gave a score, and that score.</summary>
    internal bool Scored;
    internal double Z;

    /// <summary>The reading was sound, even if it gave no score because the baseline is still young.</summary>
    internal bool Sound;

    /// <summary>The standard score of the last reading that <see cref="Take"/> accepted.</summary>
    public double Score => Z;

    /// <summary>
    /// That score as evidence of a rise. It is less than <see cref="Score"/> while the drift is in doubt.
    /// </summary>
    public double RiseScore => Maths.Clamp(Rise, Limit);

    /// <summary>That score as evidence of a fall.</summary>
    public double FallScore => Maths.Clamp(Fall, Limit);

    /// <summary>Forgets the moving baseline, as after a gap in time.</summary>
    public void Restart()
    {
        Baseline.Forget();
        Excursion.Forget();
        _repeats = _missedSlots = 0;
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
            Miss(Health.OutOfRange);
            Excursion.Overrun(reading > _max ? 1 : -1);
            return false;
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
            Sound |= Baseline.Seek(reading, Settings.LeapSize);
            return false;
        }

        bool scored = Measure(reading);
        State = stuck ? Health.Stuck : Excursion.Health;
        Sound &= !stuck;
        return Scored = scored && State == Health.Ok;
    }

    /// <summary>Null where there is no level to keep, as when the sensor has failed.</summary>
    internal SavedLevel? Save(int slotMs) => _missedSlots < FaultSlots ? SaveBaseline(slotMs) : null;

    internal void Resume(SavedLevel saved, int slotMs) => Baseline.Resume(saved, slotMs);

    /// <summary>Takes over from the conditioner of the same sensor under earlier settings.</summary>
    internal void Continue(Conditioner earlier, int slotMs)
    {
        if (earlier.SaveBaseline(slotMs) is { } saved)
        {
            Baseline.Resume(saved, slotMs);
        }

        State = earlier.State;
        Reading = earlier.Reading;
        _missedSlots = earlier._missedSlots;
        _repeats = earlier._repeats < _stuckSlots ? earlier._repeats : _stuckSlots;
    }

    /// <summary>So many slots have passed in which the node was not running.</summary>
    internal void Skip(long slots) =>
        _missedSlots = (int)Maths.Clamp(_missedSlots + slots, MostSlotsCounted);

    // The level has not followed a leap that may be a glitch.
    private SavedLevel? SaveBaseline(int slotMs)
    {
        bool followed = !double.IsNaN(Reading) && Excursion.Reach is not (Reach.Leapt or Reach.LeaptTwice);
        return Baseline.Save(followed ? Reading : Baseline.Level, slotMs);
    }

    private bool Measure(double reading)
    {
        Baseline baseline = Baseline;
        double residual = reading - baseline.Level;
        double z = Rise = Fall = residual * _perSigma;
        if (baseline.Drift is { } drift)
        {
            z = Excuse(residual, drift);
        }

        Distance = z;
        double most = _corroboration.Take(z);
        bool leapt = (z > _leapScore || z < -_leapScore) && !_corroboration.IsWary;
        Reach reach = Excursion.Take(z, leapt);
        Limit = most < _clip ? most : _clip;
        Z = Maths.Clamp(z, Limit);

        bool ready = baseline.Stage == BaselineStage.Ready;
        if (reach is not (Reach.Leapt or Reach.LeaptTwice))
        {
            // The baseline believes no more of a reading than the sums do.
            double doubted = _corroboration.IsLacking && ready ? z - Maths.Clamp(z, most) : 0;
            baseline.Follow(reading - (doubted / _perSigma));
        }

        Sound = reach != Reach.Leapt || Settings.CountsLeapAtOnce;
        return Sound && (ready || leapt);
    }

    // Gives the distance that no drift in doubt explains.
    private double Excuse(double residual, Drift drift)
    {
        Rise = (residual - drift.High) * _perSigma;
        Fall = (residual - drift.Low) * _perSigma;
        if (Rise > 0)
        {
            return Rise;
        }

        return Fall < 0 ? Fall : 0;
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
        bool longGap = memorySlots > 0 && Baseline.Stage != BaselineStage.Empty
            && _missedSlots >= FaultSlots && _missedSlots > memorySlots;
        if (!longGap || Excursion.Reach == Reach.Lasting)
        {
            // A leap that has had its alarm needs no other when the sensor is next heard.
            _missedSlots = 0;
            return longGap && State != Health.Ok;
        }

        double drifted = Settings.LeapSize * (1 + (GapLeaps * Maths.Sqrt((double)_missedSlots / memorySlots)));
        double allowed = drifted < Settings.MaxJump ? drifted : Settings.MaxJump;
        if (Maths.Abs(reading - Baseline.Level) <= allowed)
        {
            return true;
        }

        Baseline.Trust();
        return false;
    }
}
