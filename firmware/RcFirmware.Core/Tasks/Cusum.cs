using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// Page's floor and threshold for one sum. After an alarm the sum is latched until it has fallen
/// back to zero, which is the same test run backwards: one long change gives one alarm.
/// </summary>
internal sealed class Cusum(double threshold)
{
    private readonly long _threshold = (long)(threshold * Fixed.One);

    public long Value;
    public bool Latched;

    /// <summary>Takes the sum's new value, and says whether it calls for an alarm.</summary>
    /// <param name="alarmed">Whether that alarm stands already.</param>
    public bool Judge(long value, bool alarmed)
    {
        if (value <= 0)
        {
            Value = 0;
            return Latched = false;
        }

        Latched |= alarmed && value >= _threshold;

        // The ceiling bounds how long a finished change takes to clear.
        Value = Latched && value > 2 * _threshold ? 2 * _threshold : value;
        return !Latched && value >= _threshold;
    }

    public long Restart(bool alarmed)
    {
        Latched = alarmed;
        return Value = alarmed ? _threshold : 0;
    }
}
