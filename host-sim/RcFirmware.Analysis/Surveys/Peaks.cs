namespace RcFirmware.Analysis.Surveys;

public readonly record struct Peak(double Value, int Slot);

/// <summary>
/// The top of each rise of a statistic from zero. Each above a threshold would have been one false alarm.
/// </summary>
/// <param name="holdSlots">Peaks closer together than this would have been one alarm.</param>
public sealed class Peaks(int holdSlots)
{
    private readonly List<Peak> _peaks = [];
    private Peak _rise;

    public int Count => _peaks.Count;

    public double Rise => _rise.Value;

    public Peak[] HighestFirst() => [.. _peaks.OrderByDescending(peak => peak.Value)];

    /// <summary>Takes a slot's statistic, and whether an alarm could have ended in it.</summary>
    public void Add(int slot, double value, bool atZero)
    {
        if (value > _rise.Value)
        {
            _rise = new Peak(value, slot);
        }
        else if (atZero && slot - _rise.Slot >= holdSlots)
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
