using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// Page's floor and threshold for one sum. After an alarm the sum is latched until it has fallen
/// back to zero, which is the same test run backwards: one long change gives one alarm.
/// </summary>
/// <param name="quietFall">What one quiet reading takes off the sum.</param>
internal sealed class Cusum(double threshold, double quietFall)
{
    // The sum has fallen far enough when it has lost what so many quiet slots take, and enough not to be chance.
    private const int QuietSlots = 16;
    private const double LeastFall = 12;

    private readonly long _threshold = (long)(threshold * Fixed.One);
    private long _peak;

    public long Value;
    public CusumState State;

    /// <summary>Takes the sum's new value, and says whether it calls for an alarm.</summary>
    /// <param name="alarmed">Whether that alarm stands already.</param>
    /// <param name="nodes">How many nodes add to the sum.</param>
    public bool Judge(long value, bool alarmed, int nodes)
    {
        if (value <= 0)
        {
            Value = 0;
            State = CusumState.Armed;
            return false;
        }

        Value = value;
        if (State == CusumState.Armed)
        {
            if (value < _threshold || !alarmed)
            {
                return value >= _threshold;
            }

            State = CusumState.Latched;
            _peak = 0;
        }

        if (State == CusumState.Latched)
        {
            Hold(nodes);
        }
        else
        {
            Drain();
        }

        return false;
    }

    /// <summary>Takes over from a sum with another threshold, at the same share of it.</summary>
    public void Continue(Cusum earlier)
    {
        double factor = (double)_threshold / earlier._threshold;
        Value = Fixed.Bounded(earlier.Value * factor);
        _peak = Fixed.Bounded(earlier._peak * factor);
        State = earlier.State;
    }

    public long Restart(bool alarmed)
    {
        State = alarmed ? CusumState.Latched : CusumState.Armed;
        return Value = _peak = alarmed ? _threshold : 0;
    }

    /// <summary>The change is known to be over, so a latched sum need not find that out.</summary>
    public void Release()
    {
        if (State == CusumState.Latched)
        {
            State = CusumState.Draining;
        }
    }

    // The ceiling bounds how long a finished change takes to clear.
    private void Hold(int nodes)
    {
        Value = Value < 2 * _threshold ? Value : 2 * _threshold;
        _peak = Value > _peak ? Value : _peak;
        double fall = (_peak - Value) / Fixed.One;
        if (fall > LeastFall && fall > QuietSlots * nodes * quietFall)
        {
            State = CusumState.Draining;
        }
    }

    private void Drain()
    {
        Value -= (Value + 2) / 3;
        if (Value > 2 * _threshold)
        {
            State = CusumState.Latched;
            _peak = 0;
        }
    }
}

internal enum CusumState
{
    /// <summary>Reaching the threshold calls for an alarm.</summary>
    Armed,

    /// <summary>Its alarm has been raised, and the change may still be going on.</summary>
    Latched,

    /// <summary>The change is plainly over. From a high threshold, the way down to zero would take hours.</summary>
    Draining,
}
