using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Tracing;

/// <summary>What a computer that saw every sample would hold, kept in step with the network's rounds so that the two compare.</summary>
internal sealed class CentralStatistic(DetectionSettings settings)
{
    private readonly IEvidence[] _sides = Drift.Sides(settings);
    private readonly double[] _sums = new double[2];
    private readonly (double Mean, double Deviation) _quiet = settings.Task == NodeTask.Fss ? Drift.QuietMoments(settings) : default;
    private double _count;
    private int _slots;

    public void Add(double reading)
    {
        if (settings.Task == NodeTask.Fss && _slots >= settings.Samples)
        {
            return;
        }

        _count++;
        for (int side = 0; side < _sides.Length; side++)
        {
            _sums[side] += settings.Task == NodeTask.Estimate ? reading : _sides[side].Evaluate(reading);
        }
    }

    /// <summary>Ends a slot, and gives the statistic.</summary>
    public double Judge()
    {
        _slots++;
        switch (settings.Task)
        {
            case NodeTask.Page:
                // The nodes' ceiling during an alarm, without which a long change would fill the plot.
                (_sums[0], _sums[1]) = (Math.Clamp(_sums[0], 0, 2 * settings.Threshold), Math.Clamp(_sums[1], 0, 2 * settings.Threshold));
                return _sums.Max();
            case NodeTask.Fss:
                return _count == 0 ? 0 : (_sums[0] - (_count * _quiet.Mean)) / (_quiet.Deviation * Math.Sqrt(_count));
            case NodeTask.Estimate:
                double kept = settings.ForgettingSlots > 0 ? 1 - (1 / settings.ForgettingSlots) : 1;
                (_sums[0], _count) = (_sums[0] * kept, _count * kept);
                return _sums[0] / _count;
            default:
                return _sums[0];
        }
    }

    public void StartRound()
    {
        if (settings.Task != NodeTask.Page)
        {
            (_sums[0], _count, _slots) = (0, 0, 0);
        }
    }
}
