using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// How far this node's reading has moved in one direction's alarm, and whether something much larger has come on top.
/// </summary>
/// <param name="sign">1 for a rise, −1 for a fall.</param>
internal sealed class ChangeSize(Conditioner sensor, int sign)
{
    // Slots are not aligned, so a node may take a few to see what another has raised the alarm for.
    private const int OpeningSlots = 3;

    // A ramp draws away from the baseline for its memory and a few slots more, and is still one change.
    private readonly int _growingSlots = (2 * OpeningSlots) + 1 + sensor.Settings.BaselineSlots;

    // The reading is at rest while a short average of its scores stays under the allowed slope.
    private const double ScoreGain = 1.0 / 4;
    private readonly double _restingScore = sensor.Settings.Allowance;
    private double _meanScore;

    // The level from which the reading set out.
    private double _origin;

    // False while there was no baseline to take it from, as in a node that has started during an alarm.
    private bool _hasOrigin;
    private int _age;

    /// <summary>The size of the change that the alarm has reported, in σ, at whichever node it is largest.</summary>
    public double Reported;

    /// <summary>The furthest that the reading has moved in this alarm, in the sensor's units.</summary>
    public double Change;

    /// <summary>A short average of the readings during the alarm.</summary>
    public double Recent;

    /// <summary>The reading's distance from the baseline in this direction, in σ.</summary>
    public double Distance => sign > 0 ? sensor.Rise : -sensor.Fall;

    public bool IsMuchLarger => sensor.CertainSign == sign && Distance > SensorSettings.MuchLarger * Reported;

    private double Sigma => sensor.Settings.Sigma;

    /// <summary>Takes a slot's score in this direction, while there is no alarm.</summary>
    public void Watch(double score)
    {
        _meanScore += (score - _meanScore) * ScoreGain;
        if (_meanScore < _restingScore)
        {
            NoteOrigin();
        }
    }

    /// <summary>Takes over from earlier settings, whose scores were in another σ.</summary>
    public void Continue(ChangeSize earlier)
    {
        double factor = earlier.Sigma / Sigma;
        _meanScore = earlier._meanScore * factor;
        _origin = earlier._origin;
        _hasOrigin = earlier._hasOrigin;
        _age = earlier._age;
        Reported = earlier.Reported * factor;
        Change = earlier.Change;
        Recent = earlier.Recent;
    }

    /// <summary>An alarm has been raised.</summary>
    public void Begin()
    {
        if (!_hasOrigin)
        {
            NoteOrigin();
        }

        Reported = Change = _meanScore = 0;
        Recent = _origin;
        Renew();
    }

    /// <summary>A much larger change has been reported during the alarm.</summary>
    public void Renew()
    {
        _age = 0;
        if (sensor.Scored)
        {
            Recent = sensor.Reading;
        }

        Follow();
    }

    /// <summary>The alarm is over. A change that goes on is measured from here.</summary>
    public void End() => NoteOrigin();

    /// <summary>Takes the size of the change at some node.</summary>
    public void Hear(double reported) => Reported = reported > Reported ? reported : Reported;

    /// <summary>Takes a slot of the alarm.</summary>
    public void Follow()
    {
        if (sensor.Scored)
        {
            NoteDistance();
            NoteChange();
        }

        if (_age <= _growingSlots)
        {
            _age++;
        }
    }

    private void NoteOrigin()
    {
        Baseline baseline = sensor.Baseline;
        _origin = baseline.Level;
        _hasOrigin = baseline.Stage >= BaselineStage.Learning;
    }

    private void NoteDistance()
    {
        bool isGradual = sensor.Leap.Sign == 0 || Distance <= 2 * Reported;
        if (_age <= OpeningSlots || (_age <= _growingSlots && isGradual))
        {
            Hear(Distance);
        }
    }

    private void NoteChange()
    {
        if (!_hasOrigin)
        {
            NoteOrigin();
            Recent = _origin;
        }

        bool belongsToNextAlarm = sensor.Leap.Sign != 0 && Distance > SensorSettings.MuchLarger * Reported;
        if (sensor.Leap.Stage != LeapStage.OneReading && !belongsToNextAlarm)
        {
            Recent += (sensor.Reading - Recent) / 2;
        }

        double moved = Recent - _origin;
        Change = sign * moved > sign * Change ? moved : Change;
    }
}
