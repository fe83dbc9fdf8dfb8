using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Adds a change at every sensor to a survey's scores, at many places, and follows it with exact sums.
/// </summary>
internal sealed class ExactTrials
{
    private const int Trials = 40;

    private readonly FrontEnd _frontEnd;
    private readonly double[] _response;

    // Those in which some node has a score. A trial runs on across gaps, and round the end.
    private readonly int[] _slots;

    public ExactTrials(FrontEnd frontEnd, int riseSlots, int horizonSlots)
    {
        _frontEnd = frontEnd;
        _response = frontEnd.Response(riseSlots, horizonSlots);
        double[][] any =
            frontEnd.Scores(frontEnd.Detection.Direction == Direction.Down ? Direction.Down : Direction.Up);
        _slots = [.. Enumerable.Range(0, any[0].Length)
            .Where(slot => Array.Exists(any, scores => !double.IsNaN(scores[slot])))];
    }

    /// <summary>The highest that the network's sum and any lone sum go in each trial.</summary>
    public IEnumerable<(double Sum, double Lone)> Peaks(double size) => Enumerable.Range(0, Trials).Select(trial =>
        Follow(trial, size).Aggregate(
            (Sum: 0.0, Lone: 0.0), (top, now) => (Math.Max(top.Sum, now.Sum), Math.Max(top.Lone, now.Lone))));

    /// <summary>The slots until each alarm, or null if fewer than this share of the trials raise one.</summary>
    public List<int>? Delays(double size, double threshold, double loneThreshold, double share)
    {
        List<int> delays = [];
        for (int trial = 0; trial < Trials; trial++)
        {
            int slots = Follow(trial, size)
                .TakeWhile(sums => sums.Sum < threshold && sums.Lone < loneThreshold)
                .Count();
            if (slots < _response.Length)
            {
                delays.Add(slots);
            }
            else if (trial + 1 - delays.Count > Trials - (share * Trials) + 1e-9)
            {
                return null;
            }
        }

        return delays;
    }

    private IEnumerable<(double Sum, double Lone)> Follow(int trial, double size)
    {
        DetectionSettings detection = _frontEnd.Detection;
        bool falls = detection.Direction == Direction.Down || (detection.Direction == Direction.Both && trial % 2 == 1);
        Direction way = falls ? Direction.Down : Direction.Up;
        (double[][] scores, SensorSettings[] sensors) = (_frontEnd.Scores(way), _frontEnd.Sensors);
        var sums = new ExactSums(detection, way, scores.Length);
        long start = (long)trial * _slots.Length / Trials;
        for (int step = 0; step < _response.Length; step++)
        {
            int slot = _slots[(start + step) % _slots.Length];
            double change = (falls ? -size : size) * _response[step];
            double lone = 0;
            for (int node = 0; node < scores.Length; node++)
            {
                double clip = sensors[node].Clip;
                double score = Math.Clamp(scores[node][slot] + (change / sensors[node].Sigma), -clip, clip);
                lone = Math.Max(lone, sums.Add(node, score));
            }

            yield return (sums.EndSlot(), lone);
        }
    }
}
