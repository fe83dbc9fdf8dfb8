namespace RcFirmware.Core.Sensing;

/// <summary>
/// One reading alone may be a glitch. Until the readings before it bear it out, it counts for no
/// more than rare noise does. The rule is the same for every size, so a larger change is never slower.
/// </summary>
/// <param name="loneLimit">What a reading may count for by itself, in σ.</param>
internal sealed class Corroboration(double loneLimit)
{
    // A reading bears out a next one that is up to this much further from the baseline.
    private const double Growth = 1.5;

    // Glitches come in bursts. After one of so many limits, a few readings in a row prove nothing for a while.
    private const double GlitchLimits = 4;
    private const int WarySlots = 100;
    private const int WaryReadings = 3;

    private double _previous;
    private int _beyondReadings;
    private int _warySlots;

    /// <summary>The reading counts for less than its distance.</summary>
    public bool IsLacking;

    /// <summary>The same, because the sensor has lately glitched. The reading is then no leap either.</summary>
    public bool IsWary;

    /// <summary>Takes a reading's distance from the baseline in σ, and gives the most that it may count for.</summary>
    public double Take(double z)
    {
        double size = z < 0 ? -z : z;
        double borneOut = _previous * z > 0 ? Growth * _previous * z / size : 0;
        bool isBeyond = size > loneLimit;
        if (_beyondReadings > 0 && (!isBeyond || borneOut == 0))
        {
            EndRun();
        }
        else if (_warySlots > 0)
        {
            _warySlots--;
        }

        _previous = z;
        if (!isBeyond)
        {
            IsLacking = IsWary = false;
            return loneLimit;
        }

        if (_beyondReadings <= WaryReadings)
        {
            _beyondReadings++;
        }

        IsWary = _warySlots > 0 && _beyondReadings <= WaryReadings;
        double most = IsWary || borneOut < loneLimit ? loneLimit : borneOut;
        IsLacking = size > most;
        return most;
    }

    private void EndRun()
    {
        double glitch = GlitchLimits * loneLimit;
        if (_beyondReadings <= WaryReadings && (_previous > glitch || _previous < -glitch))
        {
            _warySlots = WarySlots;
        }

        _beyondReadings = 0;
    }
}
