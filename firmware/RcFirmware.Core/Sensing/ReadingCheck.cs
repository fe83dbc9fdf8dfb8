using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>Finds the faults that a reading shows by itself: missing, impossible, or stuck.</summary>
internal sealed class ReadingCheck(SensorSettings settings)
{
    private readonly double _min = settings.MinReading;
    private readonly double _max = settings.MaxReading;
    private readonly int _stuckSlots = settings.StuckSlots;
    private readonly bool _hasErrorValue = !double.IsNaN(settings.ErrorValue);
    private int _repeats;

    /// <summary>The last reading that was possible. NaN before the first.</summary>
    public double Last = double.NaN;

    public void Forget() => _repeats = 0;

    public void Continue(ReadingCheck earlier)
    {
        Last = earlier.Last;
        _repeats = earlier._repeats < _stuckSlots ? earlier._repeats : _stuckSlots;
    }

    /// <param name="isHeld">An earlier report that still stands is no repeat.</param>
    public Health Take(double reading, Baseline baseline, bool isHeld)
    {
        // NaN must go first: on the board it compares above every number.
        if (double.IsNaN(reading))
        {
            return Health.NoReading;
        }

        if (reading < _min || reading > _max || (_hasErrorValue && IsErrorValue(reading, baseline)))
        {
            return Health.OutOfRange;
        }

        if (double.IsNaN(Last) || reading != Last)
        {
            _repeats = 0;
        }
        else if (_repeats < _stuckSlots && !isHeld)
        {
            _repeats++;
        }

        Last = reading;
        return _repeats == _stuckSlots ? Health.Stuck : Health.Ok;
    }

    private bool IsErrorValue(double reading, Baseline baseline) =>
        settings.IsErrorValue(reading, baseline.Stage == BaselineStage.Empty ? double.NaN : baseline.Level);
}
