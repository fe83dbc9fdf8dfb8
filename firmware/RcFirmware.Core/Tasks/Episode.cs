using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// This node's own part in a change of one quantity in one direction: how far its reading has
/// moved, whether it is still moving, and whether something much larger has come on top.
/// </summary>
/// <param name="sign">1 for a rise, −1 for a fall. Everything here is turned so that the change is positive.</param>
internal sealed class Episode(Conditioner sensor, int sign)
{
    // Slots are not aligned, so a node may take a few to see what another has raised the alarm for.
    private const int OpeningSlots = 3;

    // A node that starts to move later than this sees another event.
    private const int JoiningSlots = 64;

    private const int LeastSpanSlots = 4;
    private const double MuchLarger = 4;
    private const double MovementGain = 1.0 / 4;
    private const double TailGain = 1.0 / 16;
    private const double Resting = 0.25;

    private Part _part = Part.Over;
    private int _age;

    // A short average of the scores, and the level from which they last set out.
    private double _movement;
    private double _origin;

    // A short average of the readings, now and at the last look for whether they have levelled off.
    private double _recent;
    private double _recentAtLook;
    private int _slotsToLook;

    private double _peak;

    /// <summary>The size of the change that the alarm has reported, in σ, at whichever node it is largest.</summary>
    public double Reported;

    /// <summary>The furthest that the reading has moved in this alarm, in the sensor's units.</summary>
    public double Change;

    /// <summary>
    /// The score that is left of a change which has all but ended. It has had its alarm, and is no new evidence.
    /// </summary>
    public double Tail;

    private enum Part
    {
        NotYet,
        Moving,
        Over,
    }

    public bool IsMoving => _part == Part.Moving;

    public bool IsMuchLarger => IsGross && Size > MuchLarger * Reported;

    private double Sigma => sensor.Settings.Sigma;

    private bool IsGross => sensor.Excursion.GrossSign == sign;

    private double Size => sign * sensor.Distance;

    /// <summary>Takes a slot, whether or not an alarm stands.</summary>
    public void Watch(bool alarmed)
    {
        if (_movement < Resting + Tail && !alarmed)
        {
            _origin = _recent = sensor.Baseline.Level;
        }

        double score = sensor.Scored ? sign * sensor.Z : 0;
        _movement += (score - _movement) * MovementGain;
        if (Tail > 0)
        {
            Tail = Tail < Resting || IsGross ? 0 : Tail + ((score - Tail) * TailGain);
        }
    }

    /// <summary>Takes over from the episode under earlier settings, whose scores were in another σ.</summary>
    public void Continue(Episode earlier)
    {
        double factor = earlier.Sigma / Sigma;
        _part = earlier._part;
        _age = earlier._age;
        _origin = earlier._origin;
        _recent = earlier._recent;
        _recentAtLook = earlier._recentAtLook;
        _slotsToLook = earlier._slotsToLook;
        Change = earlier.Change;
        _movement = Maths.Clamp(earlier._movement * factor, sensor.Settings.Clip);
        _peak = earlier._peak * factor;
        Reported = earlier.Reported * factor;
        Tail = earlier.Tail * factor;
    }

    /// <summary>An alarm has been raised.</summary>
    public void Begin()
    {
        Reported = Change = 0;
        Renew();
    }

    /// <summary>A much larger change has been reported during the alarm.</summary>
    public void Renew()
    {
        _part = Part.NotYet;
        _age = 0;
        _peak = 0;
        _slotsToLook = OpeningSlots;
        _recentAtLook = _origin;
        if (sensor.Scored)
        {
            _recent = sensor.Reading;
        }

        Hear(Size);
        Follow();
    }

    /// <summary>Another node has told how large the change is there.</summary>
    public void Hear(double reported) => Reported = reported > Reported ? reported : Reported;

    /// <summary>Takes a slot of the alarm, and says whether this node's own change has just died away.</summary>
    public bool Follow()
    {
        if (sensor.Scored)
        {
            NoteSize();
            NoteChange();
        }

        if (_age < int.MaxValue)
        {
            _age++;
        }

        return TakePart();
    }

    public void End() => _part = Part.Over;

    private bool TakePart()
    {
        double moving = sensor.Settings.MovingScore;
        switch (_part)
        {
            case Part.NotYet when _age > JoiningSlots:
                _part = Part.Over;
                return false;
            case Part.NotYet when IsGross || _movement >= moving + Tail:
                _part = Part.Moving;
                Tail = 0;
                return false;
            case Part.Moving when IsGross:
                return false;
            case Part.Moving when sensor.Settings.BaselineSlots == 0:
                _part = _movement < moving / 2 ? Part.Over : Part.Moving;
                return false;
            case Part.Moving when _movement < moving / 2 || HasFaded():
                _part = Part.Over;
                Tail = _movement + Resting;
                return true;
            default:
                return false;
        }
    }

    // A room goes on creeping toward its new level long after the event.
    private bool HasFaded()
    {
        bool isEbbing = _age > OpeningSlots + LeastSpanSlots && Size < _movement;
        return isEbbing && _movement < _peak / 4 && _movement < 0.8 * sensor.Settings.Clip;
    }

    // A steady ramp draws away from a moving baseline for as long as its memory, and is still one event.
    private void NoteSize()
    {
        double size = Size;
        int growingSlots = OpeningSlots + LeastSpanSlots + sensor.Settings.BaselineSlots;
        bool growing = _age <= growingSlots && (sensor.Excursion.Reach == Reach.Near || size <= 2 * Reported);
        if (_age <= OpeningSlots || growing)
        {
            Hear(size);
        }

        if (size > _peak && sensor.Excursion.Reach != Reach.Leapt)
        {
            _peak = size;
        }
    }

    private void NoteChange()
    {
        Reach reach = sensor.Excursion.Reach;
        bool belongsToNextAlarm = reach != Reach.Near && Size > MuchLarger * Reported;
        if (reach != Reach.Leapt && !belongsToNextAlarm)
        {
            _recent += (sensor.Reading - _recent) / 2;
        }

        double moved = _recent - _origin;
        Change = sign * moved > sign * Change ? moved : Change;
        if (--_slotsToLook == 0)
        {
            LookForNewLevel(reach);
        }
    }

    // The baseline would take hours to catch up with a large step, and the alarm would stand as long.
    private void LookForNewLevel(Reach reach)
    {
        int memorySlots = sensor.Settings.BaselineSlots;
        int spanSlots = memorySlots > 2 * LeastSpanSlots ? memorySlots / 2 : LeastSpanSlots;
        double moved = sign * (_recent - _recentAtLook);
        _recentAtLook = _recent;
        _slotsToLook = spanSlots;
        if (memorySlots == 0 || Size <= sensor.Settings.Clip || reach is Reach.Leapt or Reach.LeaptTwice)
        {
            return;
        }

        double distance = Size * sensor.Settings.Sigma;
        bool hasArrived = sign * (sensor.Reading - _recent) < distance / 2;
        if (hasArrived && moved < distance * spanSlots / memorySlots / 8)
        {
            sensor.Baseline.MoveTo(_recent);
        }
    }
}
