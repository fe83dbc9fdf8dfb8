using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>
/// Notices a sensor whose scores stay beyond the clip, and so say nothing new. Either it swings wildly both ways,
/// or it sits far from a fixed mean. A moving baseline catches up with any steady reading.
/// </summary>
internal sealed class OffScale(SensorSettings settings)
{
    private const int SlotsToFail = 30;

    // A wild sensor passes through its baseline now and then, so one near reading does not clear it.
    private const int SlotsToRecover = 4;

    // As many as make a leap last.
    private const int SlotsToMoveAgain = 3;

    private int _clippedSlots;
    private int _sameWaySlots;
    private int _nearSlots;
    private int _movedSlots;

    // The score at which a steady sensor went off scale. 0 for a wild one.
    private double _steadyAt;

    /// <summary>The side of the latest clipped score, or 0 once the sensor is back to normal.</summary>
    public int Sign;

    public bool IsOff;

    public void Forget()
    {
        IsOff = false;
        Sign = _clippedSlots = _sameWaySlots = 0;
    }

    /// <summary>New settings do not mend a sensor. If it is within their clip, it recovers as usual.</summary>
    /// <param name="scoreFactor">Turns an earlier score into one under these settings.</param>
    public void Continue(OffScale earlier, double scoreFactor)
    {
        IsOff = earlier.IsOff;
        Sign = earlier.Sign;
        _clippedSlots = earlier._clippedSlots;
        _sameWaySlots = earlier._sameWaySlots;
        _steadyAt = earlier._steadyAt * scoreFactor;
    }

    /// <summary>Takes a score within the clip.</summary>
    public void TakeNear()
    {
        _sameWaySlots = 0;
        if (!IsOff || ++_nearSlots == SlotsToRecover)
        {
            Forget();
        }
    }

    /// <summary>Takes a score beyond the clip, and says whether it shows a change that must be reported.</summary>
    public bool TakeClipped(double z, bool leapt)
    {
        int sign = z > 0 ? 1 : -1;
        bool turned = sign != Sign;
        Sign = sign;
        _nearSlots = 0;
        _sameWaySlots = turned ? 1 : _sameWaySlots + 1;
        if (IsOff)
        {
            return HasMovedAgain(z, leapt);
        }

        if (turned || settings.BaselineSlots == 0)
        {
            _clippedSlots++;
        }

        // Its evidence stops here, while that of a smaller change would have gone on adding up.
        IsOff = _clippedSlots >= SlotsToFail;
        bool isSteady = IsOff && _sameWaySlots >= SlotsToFail;
        _steadyAt = isSteady ? z : 0;
        return isSteady;
    }

    // A sensor that sits far from a fixed mean can still see a fire.
    private bool HasMovedAgain(double z, bool leapt)
    {
        bool moved = leapt && _steadyAt != 0 && z / _steadyAt is > SensorSettings.MuchLarger or < 0;
        _movedSlots = moved ? _movedSlots + 1 : 0;
        if (_movedSlots != SlotsToMoveAgain)
        {
            return false;
        }

        _steadyAt = z * _steadyAt > 0 ? z : 0;
        return true;
    }
}
