using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>A quiet recording as each node's own conditioner sees it, before any gossip.</summary>
internal sealed class QuietReadings(Recording recording, IReadOnlyList<Stretch> stretches)
{
    private const int FewestScores = 20;
    private const int MostIterations = 12;
    private const int SampleSize = 10_000;

    public int NodeCount => recording.Nodes.Count;

    public int SlotCount { get; } = stretches.Sum(stretch => stretch.SlotCount);

    /// <summary>At most so many slots, from the start.</summary>
    public QuietReadings Opening(int slots) => new(recording, [.. stretches.Where(stretch => stretch.FirstSlot < slots)
        .Select(stretch => stretch with { SlotCount = Math.Min(stretch.SlotCount, slots - stretch.FirstSlot) })]);

    /// <summary>The sensor settings of a node with this scale. No run of identical readings counts as stuck.</summary>
    public static SensorSettings SensorOf(SettingsFile settings, SensorScale scale)
    {
        SensorSettings Read(SettingsFile file) => Player.SensorOf(file, scale.Node);

        settings = settings.With("sigma", scale.Sigma).With("stuck-slots", int.MaxValue);
        return Read(settings).BaselineSlots == 0 ? Read(settings.With("mean", scale.Mean)) : Read(settings);
    }

    /// <summary>A sensor that shows no scale of its own gets the median of the others'. Null if none shows one.</summary>
    public SensorScale[]? Scales(SettingsFile settings)
    {
        SensorScale[] scales = [.. Enumerable.Range(0, NodeCount).AsParallel().AsOrdered().Select(node => Scale(node, settings))];
        double usual = scales.Where(scale => scale.Varies).Select(scale => scale.Sigma).Median();
        return double.IsNaN(usual) ? null : [.. scales.Select(scale => scale.Varies ? scale : scale with { Sigma = usual })];
    }

    /// <summary>One standard score for each slot; NaN where the node would give no evidence.</summary>
    public IEnumerable<double> Scores(int node, SensorSettings sensor)
    {
        foreach (Stretch stretch in stretches)
        {
            var conditioner = new Conditioner(sensor);
            for (int slot = stretch.FirstSlot; slot < stretch.EndSlot; slot++)
            {
                yield return conditioner.Take(recording.Reading(node, slot)) ? conditioner.Score : double.NaN;
            }
        }
    }

    public InputException NoScale() => new(
        $"The recording is too short or too flat to calibrate: no sensor has {FewestScores} usable readings that vary, "
        + $"after those that each stretch needs for its baseline. It has {SlotCount} slots in {stretches.Count} stretch(es).");

    // Sigma is where the clipped scores have unit variance (Huber's scale), so glitches do not inflate it.
    private SensorScale Scale(int node, SettingsFile settings)
    {
        SensorScale scale = FirstLook(node);
        for (int iteration = 0; iteration < MostIterations && scale.Varies; iteration++)
        {
            (int count, double squares) = Scores(node, SensorOf(settings, scale)).Where(double.IsFinite)
                .Aggregate((Count: 0, Squares: 0.0), (total, score) => (total.Count + 1, total.Squares + (score * score)));
            if (count < FewestScores)
            {
                return scale with { Resolution = double.NaN };
            }

            // Readings that mostly repeat would shrink it until one step looked like a change. Rounding alone is worth this much.
            double previous = scale.Sigma;
            scale = scale with { Sigma = Math.Max(previous * Math.Sqrt(squares / count), scale.Resolution / Math.Sqrt(12)) };
            if (Math.Abs((scale.Sigma / previous) - 1) < 0.002)
            {
                break;
            }
        }

        return scale;
    }

    private SensorScale FirstLook(int node)
    {
        List<double> steps = [];
        int longestRepeat = 0;
        foreach (Stretch stretch in stretches)
        {
            (double previous, int repeat) = (double.NaN, 0);
            foreach (double reading in Readings(node, stretch))
            {
                repeat = reading == previous ? repeat + 1 : 1;
                if (repeat == 1 && !double.IsNaN(previous) && steps.Count < SampleSize)
                {
                    steps.Add(Math.Abs(reading - previous));
                }

                (previous, longestRepeat) = (reading, Math.Max(longestRepeat, repeat));
            }
        }

        return new SensorScale(recording.Nodes[node], Level(node), steps.Median(), steps.Minimum(), longestRepeat);
    }

    // The mean, without the wild values that a failing sensor sends, such as −127.
    private double Level(int node)
    {
        IEnumerable<double> readings = stretches.SelectMany(stretch => Readings(node, stretch));
        double[] sample = [.. readings.Where((_, index) => index % (1 + (SlotCount / SampleSize)) == 0)];
        (double low, double high) = (sample.Quantile(0.02), sample.Quantile(0.98));
        return readings.Where(reading => reading >= low - (high - low) && reading <= high + (high - low)).DefaultIfEmpty().Average();
    }

    private IEnumerable<double> Readings(int node, Stretch stretch) =>
        Enumerable.Range(stretch.FirstSlot, stretch.SlotCount).Select(slot => recording.Reading(node, slot)).Where(double.IsFinite);
}
