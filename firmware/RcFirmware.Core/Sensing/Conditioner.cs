using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>
/// Turns one quantity's raw readings into standard scores about the node's own baseline.
/// It withholds what the hardware rules out, and believes any leap that lasts: a fire looks just
/// like a broken sensor, and is the worse one to miss.
/// </summary>
public sealed class Conditioner(SensorSettings settings)
{
    // One or two lost readings are common, and no fault.
    private const int FaultSlots = 3;
    private const int MostSlotsCounted = 1 << 30;

    private readonly double _perSigma = 1 / settings.Sigma;
    private readonly double _farScore = Maths.Min(settings.Clip, settings.LeapSize / settings.Sigma);
    private readonly ReadingCheck _check = new(settings);
    private readonly GlitchLimit _glitchLimit = new(settings.SingleReadingLimit);
    private readonly OffScale _offScale = new(settings);
    private readonly Drift? _drift = settings.BaselineSlots > 0 && settings.DriftSlots > 0 ? new Drift(settings) : null;
    private int _missedSlots;

    // Fields, not properties, for the node: a getter costs the interpreter a call.
    internal readonly SensorSettings Settings = settings;
    internal readonly Baseline Baseline = new(settings);
    internal readonly Leap Leap = new();
    internal Health State;

    /// <summary>This slot's value repeats an earlier report.</summary>
    internal bool IsHeld;

    /// <summary>That report leapt, and no second one has come to confirm it.</summary>
    internal bool IsUnconfirmed;

    /// <summary>Set by the task for the next reading. A movement in alarm must not be learnt as drift.</summary>
    internal bool IsInAlarm;

    /// <summary>The distance from the baseline in σ: less any upward drift, and less any downward drift.</summary>
    internal double Rise;
    internal double Fall;

    /// <summary>The most that this reading may count for, given those before it.</summary>
    internal double Limit;

    /// <summary>Whether this slot's reading gave a score.</summary>
    internal bool Scored;

    /// <summary>The reading was sound, even if it gave no score because the baseline is still young.</summary>
    internal bool Sound;

    /// <summary>1 or −1 while the readings show a change that way beyond any doubt, and otherwise 0.</summary>
    internal int CertainSign;

    /// <summary>The standard score of the last reading that <see cref="Take(double)"/> accepted.</summary>
    public double Score => Limited(Rise > 0 ? Rise : Maths.Min(Fall, 0));

    /// <summary>That score as evidence of a rise. An upward drift is left out of it.</summary>
    public double RiseScore => Limited(Rise);

    /// <summary>That score as evidence of a fall.</summary>
    public double FallScore => Limited(Fall);

    /// <summary>The last reading that was within range. NaN before the first.</summary>
    internal double Reading => _check.Last;

    /// <summary>Forgets the moving baseline, as after a gap in time.</summary>
    public void Restart()
    {
        Baseline.Forget();
        Leap.End();
        _drift?.Forget();
        _offScale.Forget();
        _check.Forget();
        _missedSlots = CertainSign = 0;
    }

    /// <summary>Takes a slot's reading, NaN if there was none, and says whether it gave a score.</summary>
    public bool Take(double reading) => Take(reading, false);

    /// <summary>The same, for a value that may only repeat an earlier report.</summary>
    public bool Take(double reading, bool isHeld)
    {
        Scored = Sound = IsUnconfirmed = false;
        CertainSign = 0;
        IsHeld = isHeld;
        Health health = _check.Take(reading, Baseline, isHeld);
        if (health is Health.NoReading or Health.OutOfRange)
        {
            Miss(reading, health);
            return false;
        }

        if (_missedSlots > 0 && NeedsNewLevel(reading))
        {
            Restart();
            Sound = true;
        }

        if (Baseline.Stage < BaselineStage.Learning)
        {
            State = Health.Ok;
            Sound |= Baseline.Seek(reading, Settings.LeapSize);
            return false;
        }

        bool isReady = Baseline.Stage == BaselineStage.Ready;
        Measure(reading);
        State = health == Health.Ok && _offScale.IsOff ? Health.OffScale : health;
        Sound = health == Health.Ok && (Leap.Stage != LeapStage.OneReading || Settings.CountsLeapAtOnce);
        return Scored = Sound && State == Health.Ok && (isReady || Leap.Sign != 0);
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

        if (earlier._drift is { } drift)
        {
            _drift?.Continue(drift);
        }

        _check.Continue(earlier._check);
        _offScale.Continue(earlier._offScale, earlier.Settings.Sigma * _perSigma);
        State = earlier.State;
        _missedSlots = earlier._missedSlots;
    }

    /// <summary>So many slots have passed without a reading.</summary>
    internal void Skip(long slots) => _missedSlots = (int)Maths.Clamp(_missedSlots + slots, MostSlotsCounted);

    private double Limited(double z) => Maths.Clamp(z, Maths.Min(Limit, Settings.Clip));

    private SavedLevel? SaveBaseline(int slotMs) =>
        Baseline.Save(double.IsNaN(Reading) || Leap.MayBeGlitch ? Baseline.Level : Reading, slotMs);

    private void Measure(double reading)
    {
        double z = (reading - Baseline.Level) * _perSigma;
        double drift = _drift is null ? 0 : _drift.Distance;
        Rise = drift > 0 ? z - drift : z;
        Fall = drift < 0 ? z - drift : z;
        if (IsHeld && Leap.Stage == LeapStage.OneReading)
        {
            IsUnconfirmed = true;
            return;
        }

        Limit = _glitchLimit.Take(z);
        if (z > _farScore || z < -_farScore || Leap.Sign != 0 || _offScale.Sign != 0)
        {
            FollowFarReading(z);
        }

        if (!Leap.MayBeGlitch)
        {
            Learn(reading, z);
        }
    }

    private void FollowFarReading(double z)
    {
        int sign = z > 0 ? 1 : -1;
        double size = sign * z;
        bool leapt = size * Settings.Sigma > Settings.LeapSize && !_glitchLimit.IsSuspect;
        if (leapt)
        {
            Leap.Count(sign);
        }
        else
        {
            Leap.End();
        }

        if (size <= Settings.Clip)
        {
            _offScale.TakeNear();
        }
        else if (_offScale.TakeClipped(z, leapt))
        {
            CertainSign = sign;
        }

        // A max-jump may be set below the size at which a leap is beyond doubt.
        if (Leap.Stage == LeapStage.Lasting && size > Settings.LeapScore && !_offScale.IsOff)
        {
            CertainSign = sign;
        }
    }

    private void Learn(double reading, double z)
    {
        if (Baseline.Stage != BaselineStage.Ready)
        {
            Baseline.Follow(reading);
            return;
        }

        // What a reading may not count for yet is left out of the baseline too, so it counts in the next slot.
        double counted = Maths.Clamp(z, Limit);
        Baseline.Follow(counted == z ? reading : reading - ((z - counted) / _perSigma));
        if (!IsInAlarm)
        {
            _drift?.Learn(counted);
        }

        IsInAlarm = false;
    }

    private void Miss(double reading, Health fault)
    {
        Skip(1);
        if (_missedSlots >= FaultSlots)
        {
            State = fault;
        }

        // A leap that goes on beyond the sensor's range is a fast fire, and no fault.
        bool goesOn = fault == Health.OutOfRange && Leap.MayBeGlitch && (reading - Baseline.Level) * Leap.Sign > 0;
        if (goesOn && !IsHeld && !_offScale.IsOff)
        {
            Leap.Count(Leap.Sign);
            CertainSign = Leap.Stage == LeapStage.Lasting ? Leap.Sign : 0;
        }
    }

    // Says whether the level must be learnt again, as after a long gap it must. But what lies beyond the
    // allowed slope is a change, whether or not the sensor was heard meanwhile.
    private bool NeedsNewLevel(double reading)
    {
        int gapSlots = _missedSlots;
        int memorySlots = Settings.BaselineSlots;
        bool isLong = memorySlots > 0 && Baseline.Stage != BaselineStage.Empty
            && gapSlots >= FaultSlots && gapSlots > memorySlots;
        _missedSlots = 0;
        if (!isLong || Leap.Stage == LeapStage.Lasting)
        {
            // A leap that has had its alarm needs no other when the sensor is next heard.
            return isLong && State != Health.Ok;
        }

        double allowed = Maths.Min(gapSlots * Settings.GapSlope, Settings.MaxJump);
        double moved = reading - Baseline.Level;
        if (Maths.Abs(moved) <= allowed)
        {
            return true;
        }

        Baseline.MoveTo(Baseline.Level + Maths.Clamp(moved, allowed));
        Baseline.Trust();
        return false;
    }
}
