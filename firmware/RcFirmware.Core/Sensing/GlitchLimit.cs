using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Sensing;

/// <summary>
/// One reading alone may be a glitch. Until the reading before it confirms it, it counts for no
/// more than rare noise does. The rule is the same for every size, so a larger change is never slower.
/// </summary>
/// <param name="singleLimit">What a reading may count for by itself, in σ.</param>
internal sealed class GlitchLimit(double singleLimit)
{
    // A reading confirms a next one up to this much further out. A ramp's third reading is 1.5 times its second.
    private const double Growth = 1.5;

    // A glitch is a run of at most so many readings, which ends at least so many limits out.
    private const int GlitchReadings = 3;
    private const double GlitchLimits = 4;

    // Glitches come in bursts. For so long after one, a run that short confirms nothing.
    private const int BurstSlots = 100;

    private double _previous;
    private int _runReadings;
    private int _burstSlotsLeft;

    /// <summary>The reading may belong to a burst of glitches, so it is no leap.</summary>
    public bool IsSuspect;

    /// <summary>Takes a reading's distance from the baseline in σ, and gives the most that it may count for.</summary>
    public double Take(double z)
    {
        bool isFar = z > singleLimit || z < -singleLimit;
        bool isSameWay = _previous * z > 0;
        if (_runReadings > 0 && !(isFar && isSameWay))
        {
            EndRun();
        }
        else if (_burstSlotsLeft > 0)
        {
            _burstSlotsLeft--;
        }

        double previous = _previous;
        _previous = z;
        if (!isFar)
        {
            IsSuspect = false;
            return singleLimit;
        }

        if (_runReadings <= GlitchReadings)
        {
            _runReadings++;
        }

        IsSuspect = _burstSlotsLeft > 0 && _runReadings <= GlitchReadings;
        double confirmed = isSameWay && !IsSuspect ? Growth * Maths.Abs(previous) : 0;
        return confirmed > singleLimit ? confirmed : singleLimit;
    }

    private void EndRun()
    {
        if (_runReadings <= GlitchReadings && Maths.Abs(_previous) > GlitchLimits * singleLimit)
        {
            _burstSlotsLeft = BurstSlots;
        }

        _runReadings = 0;
    }
}
