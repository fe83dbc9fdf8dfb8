using RcFirmware.Core.Sensing;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// After a large change, the baseline needs many of its memories to catch up, and the alarm would stand as long.
/// This looks now and then whether the reading has stopped, and if so moves the baseline to it.
/// </summary>
/// <param name="sign">1 for a rise, −1 for a fall.</param>
internal sealed class NewLevel(Conditioner sensor, int sign)
{
    private const int LeastSpanSlots = 4;

    // Nearer to the baseline than so many σ, noise could make a moving reading seem to have stopped.
    private const double LeastDistance = 8;

    // A reading has stopped if it moved less than this share of what the baseline did.
    private const double StoppedShare = 1.0 / 8;

    private readonly int _memorySlots = sensor.Settings.BaselineSlots;
    private double _atLastLook;
    private int _slots;

    public void Begin(double recent)
    {
        _atLastLook = recent;
        _slots = 0;
    }

    /// <summary>Takes a slot of the alarm.</summary>
    /// <param name="recent">A short average of the readings.</param>
    /// <param name="distance">The reading's distance from the baseline, in σ.</param>
    public void Follow(double recent, double distance)
    {
        // A held report does not show that the reading has stopped.
        _slots++;
        if (_slots < LeastSpanSlots || 2 * _slots < _memorySlots || !sensor.Scored || sensor.IsHeld)
        {
            return;
        }

        if (_memorySlots > 0 && distance > LeastDistance && !sensor.Leap.MayBeGlitch)
        {
            double gap = distance * sensor.Settings.Sigma;
            bool hasStopped = sign * (recent - _atLastLook) < StoppedShare * gap * _slots / _memorySlots;
            bool isAtRecent = sign * (sensor.Reading - recent) < gap / 2;
            if (hasStopped && isAtRecent)
            {
                sensor.Baseline.MoveTo(recent);
            }
        }

        Begin(recent);
    }
}
