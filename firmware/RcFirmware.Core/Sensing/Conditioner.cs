using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>
/// Turns raw readings into clipped standard scores about the node's own baseline, and
/// withholds those that look more like a fault than a change.
/// </summary>
public sealed class Conditioner(SensorSettings settings)
{
    private const int FaultSlots = 3;
    private const int OffScaleSlots = 30;

    // After so long, an impossible jump is accepted as the new level, without evidence.
    private const int JumpPatienceSlots = 600;

    private readonly double _perSigma = 1 / settings.Sigma;
    private readonly double _clip = settings.Clip;
    private readonly double _min = settings.MinReading;
    private readonly double _max = settings.MaxReading;
    private readonly double _maxJump = settings.MaxJump;
    private readonly int _memorySlots = settings.BaselineSlots;
    private readonly int _stuckSlots = settings.StuckSlots;

    private double _baseline = settings.Mean;
    private double _previous;
    private bool _anchored = settings.BaselineSlots == 0;
    private bool _wasFar;
    private bool _frozen;
    private int _learnt;
    private int _repeats;
    private int _withheldSlots;
    private int _clippedSlots;

    // Fields, not properties, for the node: a getter costs the interpreter a call.
    internal double Z;
    internal Health State;

    /// <summary>The reading was sound, even if it gave no score because the baseline is still young.</summary>
    internal bool Sound;

    /// <summary>The standard score of the last reading that <see cref="Take"/> accepted.</summary>
    public double Score => Z;

    /// <summary>Forgets the moving baseline, as after a gap in time.</summary>
    public void Restart()
    {
        _learnt = _repeats = _clippedSlots = 0;
        _anchored = _memorySlots == 0;
        _frozen = _wasFar = false;
    }

    /// <summary>Takes a slot's reading, NaN if there was none, and says whether it gave a score.</summary>
    public bool Take(double reading)
    {
        // NaN must go first: on the board it compares above every number.
        if (double.IsNaN(reading))
        {
            return Withhold(Health.NoReading);
        }

        double residual = reading - _baseline;
        if (reading < _min || reading > _max || (_anchored && (residual > _maxJump || residual < -_maxJump)))
        {
            return Withhold(Health.OutOfRange);
        }

        double z = residual * _perSigma;
        bool clipped = z > _clip || z < -_clip;
        bool far = clipped && (z > 2 * _clip || z < -2 * _clip) && _learnt >= _memorySlots;
        bool repeated = reading == _previous;
        bool leapt = far && !_wasFar;
        _repeats = !repeated ? 0 : _repeats < _stuckSlots ? _repeats + 1 : _repeats;
        _frozen = repeated && (_frozen || far || _repeats >= _stuckSlots || (clipped && _memorySlots == 0));
        _previous = reading;
        _wasFar = far;

        // A leap counts only once the next reading shows it to be neither a glitch nor frozen.
        if (leapt || _frozen)
        {
            return Withhold(Health.Stuck);
        }

        _withheldSlots = 0;
        _clippedSlots = !clipped ? 0 : _clippedSlots < OffScaleSlots ? _clippedSlots + 1 : _clippedSlots;
        State = _clippedSlots < OffScaleSlots ? Health.Ok : Health.OffScale;
        if (_learnt < _memorySlots || !_anchored)
        {
            Learn(reading, residual);
            return false;
        }

        if (_memorySlots > 0)
        {
            _baseline += residual / _memorySlots;
        }

        Z = !clipped ? z : z < 0 ? -_clip : _clip;
        Sound = true;
        return State == Health.Ok;
    }

    // The first reading after power-up can be wrong, so the baseline starts from the second,
    // and guards against jumps only once two readings in a row agree.
    private void Learn(double reading, double residual)
    {
        Sound = _anchored || (_learnt > 0 && residual <= _maxJump && residual >= -_maxJump);
        _learnt = Sound ? _learnt + 1 : 1;
        _baseline = _learnt <= 2 ? reading : _baseline + (residual / (_learnt - 1));
        _anchored = Sound;
        _clippedSlots = 0;
    }

    private bool Withhold(Health fault)
    {
        Sound = false;
        _withheldSlots += _withheldSlots < JumpPatienceSlots ? 1 : 0;
        State = _withheldSlots >= FaultSlots ? fault : State;
        if (_withheldSlots >= FaultSlots && (_withheldSlots > _memorySlots || _withheldSlots == JumpPatienceSlots))
        {
            _learnt = 0;
            _anchored &= _memorySlots == 0 || _withheldSlots < JumpPatienceSlots;
        }

        return false;
    }
}
