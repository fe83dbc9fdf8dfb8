using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

internal readonly record struct Peak(double Value, int Slot);

/// <summary>The top of each rise of a sum from zero. Each above a threshold would have been one false alarm.</summary>
/// <param name="holdSlots">Peaks closer together than this would have been one alarm.</param>
internal sealed class Peaks(int holdSlots)
{
    private readonly List<Peak> _peaks = [];
    private Peak _rise;

    public Peak[] HighestFirst() => [.. _peaks.OrderByDescending(peak => peak.Value)];

    /// <summary>Takes a slot's sum, and whether an alarm could have ended in it.</summary>
    public void Add(int slot, double value, bool atZero)
    {
        if (value > _rise.Value)
        {
            _rise = new Peak(value, slot);
        }
        else if (atZero && _rise.Value > 0 && slot - _rise.Slot >= holdSlots)
        {
            EndRise();
        }
    }

    public void EndRise()
    {
        if (_rise.Value > 0)
        {
            _peaks.Add(_rise);
        }

        _rise = default;
    }
}

/// <summary>What one Page sum did in a survey, with no threshold.</summary>
/// <param name="Peaks">Highest first. There is at least one.</param>
/// <param name="Allowance">
/// What the allowed slope takes off the sum during a short change. With it added, a peak is in proportion to the
/// size of the movement that made it.
/// </param>
/// <param name="Unit">Turns that into the sensors' units, up to a factor that all sums of its kind share.</param>
internal sealed record SumHistory(Direction Way, Peak[] Peaks, double Allowance, double Unit);
