using MathNet.Numerics.Statistics;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Adds a change to a survey's scores at many places, and follows it with exact sums. The sums take turns, and
/// each trial's change reaches just the sensors of its sum.
/// </summary>
internal sealed class ExactTrials
{
    private const int MostTrials = 80;
    private const int LeastTrials = 20;
    private const int SlotsInAllTrials = 20_000;

    private readonly ExactSums _sums;
    private readonly double[] _response;
    private readonly (int Sum, int Start)[] _trials;

    public ExactTrials(ExactSums sums, ChangeShape shape)
    {
        (_sums, _response) = (sums, sums.Table.Response(shape));
        int count = Math.Clamp(SlotsInAllTrials / shape.HorizonSlots, LeastTrials, MostTrials);
        int[] working = [.. sums.Sums.Index()
            .Where(sum => Array.Exists(sum.Item.Nodes, node => sums.Table.Scales[node].Varies))
            .Select(sum => sum.Index)];
        _trials = [.. Enumerable.Range(0, count).Select(trial =>
            (working[trial % working.Length], (int)((long)trial * sums.Table.Survey.SlotCount / count)))];
    }

    /// <summary>The slots until each alarm, or null if fewer than this share of the trials raise one.</summary>
    public List<int>? Delays(double size, double[] thresholds, double share)
    {
        List<int> delays = [];
        int missesLeft = (int)((1 - share + 1e-9) * _trials.Length);
        foreach ((int sum, int start) in _trials)
        {
            if (Follow(sum, start, size, thresholds[sum]).Delay is int slots)
            {
                delays.Add(slots);
            }
            else if (--missesLeft < 0)
            {
                return null;
            }
        }

        return delays;
    }

    /// <summary>The smallest size that is found nine times in ten, in the sensors' units, to within 2%.</summary>
    public double Smallest(double[] thresholds)
    {
        double sigma = _sums.Table.Scales.Select(scale => scale.Sigma).Median();
        (double missed, double found) = (sigma / 10, sigma * 3000);
        while (found > 1.02 * missed)
        {
            double size = Math.Sqrt(missed * found);
            (missed, found) = Delays(size, thresholds, 0.9) is null ? (size, found) : (missed, size);
        }

        return found;
    }

    /// <summary>The height that a change of this size keeps its sum under, in this share of the trials.</summary>
    public double Reach(double size, double share) => _trials
        .Select(trial => Follow(trial.Sum, trial.Start, size, double.PositiveInfinity).Highest)
        .Quantile(share);

    // A trial passes over slots in which its sensors give no score, and runs on round the survey's end.
    private (int? Delay, double Highest) Follow(int index, int start, double size, double threshold)
    {
        (Direction way, int[] nodes) = _sums.Sums[index];
        ScoreTable table = _sums.Table;
        int slots = table.Survey.SlotCount;
        double change = way == Direction.Up ? size : -size;
        (double value, double highest, int step) = (0, 0, 0);
        for (int passed = 0; step < _response.Length && passed < slots + _response.Length; passed++)
        {
            bool scored = false;
            foreach (int node in nodes)
            {
                float score = table.Scores(way, node)[(start + passed) % slots];
                if (!float.IsNaN(score))
                {
                    value += _sums.Evidence(way, score + (change * _response[step] / table.Scales[node].Sigma));
                    scored = true;
                }
            }

            if (value >= threshold)
            {
                return (step, value);
            }

            (value, highest) = (Math.Max(0, value), Math.Max(highest, value));
            step += scored ? 1 : 0;
        }

        return (null, highest);
    }
}
