using MathNet.Numerics.Statistics;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Learns each sensor's level and noise from a survey.</summary>
internal sealed class Scales(Survey survey)
{
    private const int FewestScores = 20;
    private const int MostIterations = 12;
    private const int SampleSize = 10_000;

    private readonly SensorScale[] _firstLook =
        [.. Enumerable.Range(0, survey.NodeCount).Select(node => FirstLook(survey, node))];

    public static SensorSettings SensorOf(SettingsFile settings, string node) =>
        StandInNode.SettingsOf(settings, node).Sensor;

    /// <summary>The sensor settings of a node with this scale. No run of identical readings counts as stuck.</summary>
    public static SensorSettings SensorOf(SettingsFile settings, SensorScale scale)
    {
        settings = settings.With("sigma", scale.Sigma).With("stuck-slots", int.MaxValue);
        SensorSettings sensor = SensorOf(settings, scale.Node);
        return sensor.BaselineSlots == 0 ? SensorOf(settings.With("mean", scale.Mean), scale.Node) : sensor;
    }

    /// <summary>Noise is always measured at one shift and clip, with no drift taken out.</summary>
    public static SettingsFile ForNoise(SettingsFile settings) =>
        settings.With("shift", 1).With("clip", 5).With("drift", 0).With("leap", 1e9);

    public static SettingsFile Unclipped(SettingsFile settings) => settings.With("clip", 1000).With("leap", 1e9);

    /// <summary>Scales for a goal that is so far above the noise that sums in its units would overflow.</summary>
    public static SensorScale[] InRangeFor(SensorScale[] scales, ChangeGoal? goal)
    {
        const double MostSigmas = 60;
        double factor = Math.Max(1, (goal?.Size ?? 0) / scales.Select(scale => scale.Sigma).Median() / MostSigmas);
        return [.. scales.Select(scale => scale with { Sigma = factor * scale.Sigma })];
    }

    /// <summary>
    /// A sensor that shows no scale of its own gets the median of the others'. Null if none shows one.
    /// </summary>
    public SensorScale[]? With(SettingsFile settings)
    {
        SensorScale[] scales = [.. _firstLook.Select((scale, node) => Refine(scale, node, settings))];
        double usual = scales.Where(scale => scale.Varies).Select(scale => scale.Sigma).Median();
        return double.IsNaN(usual)
            ? null
            : [.. scales.Select(scale => scale.Varies ? scale : scale with { Sigma = usual })];
    }

    public InputException NoScale() => new(
        $"The recording is too short or too flat to calibrate: no sensor has {FewestScores} usable readings that vary, "
        + "after those that each stretch needs for its baseline. "
        + $"It has {survey.SlotCount} slots in {survey.Stretches.Count} stretch(es).");

    private static SensorScale FirstLook(Survey survey, int node)
    {
        List<double> steps = [];
        int longestRepeat = 0;
        foreach (Stretch stretch in survey.Stretches)
        {
            (double previous, int repeat) = (double.NaN, 0);
            foreach (double reading in survey.Readings(node, stretch))
            {
                repeat = reading == previous ? repeat + 1 : 1;
                if (repeat == 1 && !double.IsNaN(previous) && steps.Count < SampleSize)
                {
                    steps.Add(Math.Abs(reading - previous));
                }

                (previous, longestRepeat) = (reading, Math.Max(longestRepeat, repeat));
            }
        }

        double level = survey.Stretches.SelectMany(stretch => survey.Readings(node, stretch))
            .DefaultIfEmpty()
            .Average();
        return new SensorScale(survey.Recording.Nodes[node], level, steps.Median(), steps.Minimum(), longestRepeat);
    }

    // Sigma is where the clipped scores have unit variance (Huber's scale), so rare spikes do not inflate it.
    private SensorScale Refine(SensorScale scale, int node, SettingsFile settings)
    {
        for (int iteration = 0; iteration < MostIterations && scale.Varies; iteration++)
        {
            float[] all = ScoreTable.Of(survey, node, SensorOf(settings, scale)).Rises;
            float[] scores = Array.FindAll(all, float.IsFinite);
            if (scores.Length < FewestScores)
            {
                return scale with { Resolution = double.NaN };
            }

            // Readings that mostly repeat would shrink it until one step looked like a change. Rounding alone is worth
            // this much.
            double previous = scale.Sigma;
            double measured = previous * ArrayStatistics.RootMeanSquare(scores);
            scale = scale with { Sigma = Math.Max(measured, scale.Resolution / Math.Sqrt(12)) };
            if (Math.Abs((scale.Sigma / previous) - 1) < 0.005)
            {
                break;
            }
        }

        return scale;
    }
}
