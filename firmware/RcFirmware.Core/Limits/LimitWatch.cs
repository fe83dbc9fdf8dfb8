using RcFirmware.Core.Decisions;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Limits;

internal enum LimitState
{
    Within,

    /// <summary>The reading has passed the limit, and the network has yet to raise the alarm.</summary>
    Passed,

    /// <summary>The alarm stands, until the reading is back.</summary>
    Alarmed,
}

/// <summary>Follows one limit. It needs no calibration: it takes the sensor's noise from the readings' steps.</summary>
internal sealed class LimitWatch(Limit limit, SensorSettings sensor, DetectionSettings detection)
{
    // One report may be a glitch, however long it is held.
    private const int ReportsToPass = 2;

    // Where slots are short, one more costs little, and two wild readings in a row do no harm either.
    private const int LongSlotMs = 60_000;

    // Two mean steps are 2.3 σ of Gaussian noise. A reading that stays so far inside will seldom pass again.
    private const double MarginSteps = 2;
    private const double StepGain = 1.0 / 16;

    // Sensors in one room differ by a few tenths, so a slow drift takes them past a common limit hours apart.
    private const int SameEventMs = 6 * 3_600_000;

    private readonly int _slotsToPass = detection.SlotMs < LongSlotMs ? ReportsToPass + 1 : ReportsToPass;
    private double _lastReport = double.NaN;
    private double _meanStep;

    // In a row, on the other side of the limit from the state's.
    private int _slotsAcross;
    private int _reportsAcross;

    // For so long, the standing alarm speaks for this node too.
    private int _sameEventSlots;

    public readonly Limit Limit = limit;
    public readonly Outcome Change = limit.Direction == Direction.Up ? Outcome.ChangeUp : Outcome.ChangeDown;
    public LimitState State;

    /// <summary>Takes a slot. A missing or impossible reading changes nothing, so an alarm outlasts a fault.</summary>
    /// <param name="isHeld">The reading repeats an earlier report.</param>
    public void Take(double reading, bool isHeld)
    {
        _sameEventSlots -= _sameEventSlots > 0 ? 1 : 0;

        // NaN must go first: on the board it compares above every number.
        if (double.IsNaN(reading) || sensor.IsErrorValue(reading, _lastReport))
        {
            return;
        }

        double excess = Change == Outcome.ChangeUp ? reading - Limit.Value : Limit.Value - reading;
        if (reading < sensor.MinReading || reading > sensor.MaxReading)
        {
            // A reading that has just passed the limit, and goes on out of range, is a fast fire and no fault.
            bool goesOn = State == LimitState.Within && _reportsAcross > 0 && excess > 0;
            if (!goesOn)
            {
                return;
            }
        }
        else if (!isHeld)
        {
            double step = double.IsNaN(_lastReport) ? 0 : Maths.Abs(reading - _lastReport);
            _meanStep += (step - _meanStep) * StepGain;
            _lastReport = reading;
        }

        bool isAcross = State == LimitState.Within ? excess > 0 : excess < -MarginSteps * _meanStep;
        if (!isAcross || State == LimitState.Passed)
        {
            _slotsAcross = _reportsAcross = 0;
            return;
        }

        _slotsAcross++;
        _reportsAcross += isHeld ? 0 : 1;
        if (_reportsAcross < ReportsToPass || _slotsAcross < _slotsToPass)
        {
            return;
        }

        if (State == LimitState.Within)
        {
            Enter(_sameEventSlots > 0 ? LimitState.Alarmed : LimitState.Passed);
        }
        else if (_slotsAcross >= detection.AlarmHoldSlots)
        {
            Enter(LimitState.Within);
        }
    }

    /// <summary>The network has raised an alarm, for any cause.</summary>
    /// <param name="ownId">A decision in this node's name may be from before it restarted.</param>
    public void Hear(Decision decision, int ownId)
    {
        if (!decision.IsAbout(Limit) || (Limit.IsOwn && decision.FirstId != ownId))
        {
            return;
        }

        _sameEventSlots = SameEventMs / detection.SlotMs;
        if (State == LimitState.Passed || decision.FirstId == ownId)
        {
            Enter(LimitState.Alarmed);
        }
    }

    /// <summary>A node that knew nothing of this limit may have ended the alarm. It is then raised again.</summary>
    public void AlarmEnded()
    {
        _sameEventSlots = 0;
        State = State == LimitState.Alarmed ? LimitState.Passed : State;
    }

    /// <summary>Goes on from the watch of the same limit under earlier settings.</summary>
    public void Continue(LimitWatch earlier)
    {
        State = earlier.State;
        _lastReport = earlier._lastReport;
        _meanStep = earlier._meanStep;
        _slotsAcross = earlier._slotsAcross;
        _reportsAcross = earlier._reportsAcross;
        _sameEventSlots = earlier._sameEventSlots;
    }

    private void Enter(LimitState state)
    {
        State = state;
        _slotsAcross = _reportsAcross = 0;
    }
}
