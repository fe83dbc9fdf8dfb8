using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Page's sums for one direction, as a computer that saw every score would keep them.</summary>
internal sealed class ExactSums(DetectionSettings detection, Direction way, int nodes)
{
    private readonly IEvidence _evidence = way == Direction.Up ? detection.Up : detection.Down;
    private readonly double[] _lone = new double[nodes];
    private double _sum;

    /// <summary>Takes a node's score, or NaN, and gives its own sum.</summary>
    public double Add(int node, double score)
    {
        if (double.IsNaN(score))
        {
            return _lone[node];
        }

        double amount = _evidence.Evaluate(score);
        _sum += amount;
        double lone = _lone[node] + amount;
        return _lone[node] = lone > 0 ? lone : 0;
    }

    /// <summary>Gives the network's sum.</summary>
    public double EndSlot() => _sum = _sum > 0 ? _sum : 0;
}
