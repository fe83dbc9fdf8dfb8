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
    private const int JoiningSlots = 32;

    private const int LeastSpanSlots = 4;
    private const double MuchLarger = 4;
    private const double MovementGain = 1.0 / 4;
    private const double Resting = 0.25;

    private Part _part;
    private int _age;

    // A short average of the scores, and the level from which they last set out.
    private double _movement;
    private double _origin;

    // The size of the change that has been reported, in σ.
    private double _reported;

    // A short average of the readings, now and at the last look for whether they have levelled off.
    private double _recent;
    private double _recentAtLook;
    private int _slotsToLook;

    /// <summary>The furthest that the reading has moved in this alarm, in the sensor's units.</summary>
    public double Change;

    private enum Part
    {
        NotYet,
        Moving,
        Over,
    }

    public bool IsMoving => _part == Part.Moving;

    public bool IsMuchLarger => sensor.Excursion.GrossSign == sign && Size > MuchLarger * _reported;

    /// <summary>The reading's distance from its baseline, in σ.</summary>
    public double Size => sign * sensor.Distance;

    /// <summary>Takes a slot, whether or not an alarm stands.</summary>
    public void Watch(bool alarmed)
    {
        if (_movement < Resting && !alarmed)
        {
            _origin = _recent = sensor.Baseline.Level;
        }

        double score = sensor.Scored ? sign * sensor.Z : 0;
        _movement += (score - _movement) * MovementGain;
    }

    /// <summary>An alarm has been raised.</summary>
    public void Begin()
    {
        _reported = Change = 0;
        Renew(0);
    }

    /// <summary>A much larger change, of this size in σ, has been reported during the alarm.</summary>
    public void Renew(double size)
    {
        _reported = size > _reported ? size : _reported;
        _part = Part.NotYet;
        _age = 0;
        _slotsToLook = OpeningSlots;
        if (sensor.Scored)
        {
            _recent = sensor.Reading;
        }

        _recentAtLook = _origin;
        Follow();
    }

    /// <summary>Takes a slot of the alarm.</summary>
    public void Follow()
    {
        TakePart();
        if (!sensor.Scored)
        {
            return;
        }

        if (sensor.Excursion.Reach != Reach.Leapt)
        {
            _recent += (sensor.Reading - _recent) / 2;
        }

        double moved = _recent - _origin;
        Change = sign * moved > sign * Change ? moved : Change;
        NoteSize();
        if (--_slotsToLook == 0)
        {
            LookForNewLevel();
        }

        _age += _age < int.MaxValue ? 1 : 0;
    }

    public void End() => _part = Part.Over;

    private void TakePart()
    {
        double moving = sensor.Settings.MovingScore;
        if (_part == Part.NotYet && _movement >= moving)
        {
            _part = Part.Moving;
        }
        else if (_part == Part.Moving ? _movement < moving / 2 : _age > JoiningSlots)
        {
            _part = Part.Over;
        }
    }

    // A steady ramp draws away from a moving baseline for as long as its memory, and is still one event.
    private void NoteSize()
    {
        int growingSlots = OpeningSlots + LeastSpanSlots + sensor.Settings.BaselineSlots;
        bool opening = _age <= OpeningSlots;
        bool growing = _age <= growingSlots && (sensor.Excursion.Reach == Reach.Near || Size <= 2 * _reported);
        if ((opening || growing) && Size > _reported)
        {
            _reported = Size;
        }
    }

    // The baseline would take hours to catch up with a large step, and the alarm would stand as long.
    private void LookForNewLevel()
    {
        int memorySlots = sensor.Settings.BaselineSlots;
        int spanSlots = memorySlots > 2 * LeastSpanSlots ? memorySlots / 2 : LeastSpanSlots;
        double moved = sign * (_recent - _recentAtLook);
        _recentAtLook = _recent;
        _slotsToLook = spanSlots;
        if (memorySlots == 0 || Size <= sensor.Settings.Clip)
        {
            return;
        }

        double asOnARamp = Size * sensor.Settings.Sigma * spanSlots / memorySlots;
        if (moved < asOnARamp / 8)
        {
            sensor.Baseline.MoveTo(_recent);
        }
    }
}
