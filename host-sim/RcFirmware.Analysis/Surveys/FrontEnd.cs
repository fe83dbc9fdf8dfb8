using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// One choice of baseline, drift, shift and clip, tried on a survey with exact sums. These take
/// no gossip, so hundreds of choices can be compared in the time that real nodes need for one.
/// </summary>
internal sealed class FrontEnd
{
    // A survey that seldom disturbs the sum shows no law of its peaks. It must then stay quiet with this much more
    // noise.
    private const double UnseenNoise = 1.3;
    private const double MostDriftMargin = 2;

    private readonly Survey _survey;
    private readonly Dictionary<Direction, double[][]> _scores = [];

    public FrontEnd(Survey survey, SettingsFile settings, SensorScale[] scales, double intervalSlots)
    {
        (_survey, Settings, Scales) = (survey, settings, scales);
        Detection = new DetectionSettings(settings);

        // The leap is chosen last, to lie beyond anything in the survey.
        SettingsFile leapless = settings.WithDefault("leap", "1e9");
        Sensors = [.. scales.Select(scale => Surveys.Scales.SensorOf(leapless, scale))];

        QuietPeaks peaks = Peaks(Detection.Direction, 1);
        Thresholds seen = peaks.ThresholdsFor(intervalSlots);
        Floor = peaks.ShowsTail ? seen.Times(0) : Peaks(Detection.Direction, UnseenNoise).ThresholdsFor(intervalSlots);
        Margin = DriftMargin(seen.Sum, intervalSlots);
        Thresholds = seen.Times(Margin).Combine(Floor, Math.Max);
    }

    public SettingsFile Settings { get; }

    public DetectionSettings Detection { get; }

    public SensorScale[] Scales { get; }

    public SensorSettings[] Sensors { get; }

    /// <summary>For the false-alarm interval, with the margin and the floor.</summary>
    public Thresholds Thresholds { get; }

    /// <summary>What thresholds must reach, whatever peaks real nodes show.</summary>
    public Thresholds Floor { get; }

    /// <summary>A factor for the thresholds, for drift that a short survey has not seen.</summary>
    public double Margin { get; }

    /// <summary>The evidence of a rise or of a fall, by node and slot.</summary>
    public double[][] Scores(Direction toward)
    {
        if (!_scores.TryGetValue(toward, out double[][]? scores))
        {
            _scores[toward] = scores = [.. Sensors.Select((sensor, node) => _survey.Scores(node, sensor, toward))];
        }

        return scores;
    }

    /// <summary>How far the survey's drift holds scores back from a change, in σ, in the worse direction.</summary>
    public double Headwind()
    {
        double rise = Detection.Direction == Direction.Down ? 0 : -MeanOf(Direction.Up);
        double fall = Detection.Direction == Direction.Up ? 0 : MeanOf(Direction.Down);
        return Math.Max(0, Math.Max(rise, fall));

        double MeanOf(Direction way) =>
            Scores(way).SelectMany(node => node).Where(double.IsFinite).DefaultIfEmpty().Average();
    }

    /// <summary>The scores that a change of one σ leaves, slot by slot, where there is no noise.</summary>
    public double[] Response(int riseSlots, int slots)
    {
        // A sensor that gave nothing has no level, and one at the end of its range could not rise.
        int working = Array.FindIndex(Scales, scale => scale.Varies);
        SensorSettings sensor = Sensors[working];
        var conditioner = new Conditioner(sensor);
        double level = Scales[working].Mean;
        for (int slot = 0; slot < (32 * sensor.BaselineSlots) + sensor.DriftSlots + 2; slot++)
        {
            conditioner.Take(level);
        }

        return [.. Enumerable.Range(1, slots).Select(slot =>
            conditioner.Take(level + (sensor.Sigma * Math.Min(1, (double)slot / riseSlots))) ? conditioner.Score : 0)];
    }

    private QuietPeaks Peaks(Direction direction, double noise)
    {
        Direction[] ways = direction == Direction.Both ? [Direction.Up, Direction.Down] : [direction];
        double[][][] scores = [.. ways.Select(Scores)];
        var peaks = new QuietPeaks(_survey, Detection.AlarmHoldSlots);
        double[] highestLone = new double[Sensors.Length];
        foreach (Stretch stretch in _survey.Stretches)
        {
            ExactSums[] sums = [.. ways.Select(way => new ExactSums(Detection, way, Sensors.Length))];
            for (int slot = stretch.FirstSlot; slot < stretch.EndSlot; slot++)
            {
                Array.Clear(highestLone);
                double highest = 0;
                for (int way = 0; way < ways.Length; way++)
                {
                    for (int node = 0; node < highestLone.Length; node++)
                    {
                        highestLone[node] =
                            Math.Max(highestLone[node], sums[way].Add(node, noise * scores[way][node][slot]));
                    }

                    highest = Math.Max(highest, sums[way].EndSlot());
                }

                peaks.Add(slot, highest, highest, highestLone);
            }
        }

        return peaks;
    }

    // A site that only cooled during a short survey will warm at another hour. So the threshold moves toward the one
    // that the other direction needs: at most half way, and less as the survey nears a day or the interval.
    private double DriftMargin(double threshold, double intervalSlots)
    {
        double daySlots = (double)TimeSpan.MillisecondsPerDay / Detection.SlotMs;
        double unseen = 1 - (_survey.Recording.SlotCount / Math.Min(intervalSlots, daySlots));
        if (unseen <= 0 || Detection.Direction == Direction.Both)
        {
            return 1;
        }

        Direction opposite = Detection.Direction == Direction.Up ? Direction.Down : Direction.Up;
        double ratio = Peaks(opposite, 1).ThresholdsFor(intervalSlots).Sum / threshold;
        return Math.Clamp(Math.Pow(ratio, unseen / 2), 1, MostDriftMargin);
    }
}
