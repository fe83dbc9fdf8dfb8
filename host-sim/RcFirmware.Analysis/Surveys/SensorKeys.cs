using MathNet.Numerics.Statistics;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Chooses the settings that say what a sensor's readings mean: its noise, its faults and its leaps.</summary>
internal static class SensorKeys
{
    // A healthy sensor may one day repeat itself for longer than it did in the recording.
    private const int StuckMargin = 4;
    private const int LeastStuckSlots = 300;

    // A leap is an alarm whatever the sums say, so it lies well beyond anything in the survey.
    private const double LeapMargin = 2;
    private const double LeastLeap = 10;
    private const int LeapReadings = 3;

    // No site is warmer than this in °C, so its readings are in another unit.
    private const double WarmestSite = 50;

    /// <summary>A pressure in Pa or kPa, or a room at 70 °F, is a sound reading in another unit.</summary>
    public static SettingsFile WithRange(SettingsFile settings, Recording recording)
    {
        SensorSettings sensor = Scales.SensorOf(settings, recording.Nodes[0]);
        double usual = Enumerable.Range(0, recording.Nodes.Count)
            .SelectMany(node => Enumerable.Range(0, recording.SlotCount).Select(slot => recording.Reading(node, slot)))
            .Where(double.IsFinite).Median();
        double most = sensor.Quantity == Quantity.Temperature ? WarmestSite : sensor.MaxReading;
        return usual > most || usual < sensor.MinReading
            ? settings.WithDefault("min-reading", "-100")
                .WithDefault("max-reading", "1e6")
                .WithDefault("max-jump", "1e6")
            : settings;
    }

    /// <summary>A value that was set aside, far from all that its sensor otherwise read, will come again.</summary>
    public static SettingsFile WithErrorValues(SettingsFile settings, Survey survey)
    {
        IEnumerable<Setting> found = survey.Recording.Nodes.Index().SelectMany(node =>
            ErrorValue(survey, node.Index, Scales.SensorOf(settings, node.Item))
                .Select(value => FittedThresholds.Fitted("error-value", node.Item, $"{value:G12}")));
        Setting[] given = settings.ToArray();
        return SettingsFile.Of([.. given, .. found.Where(setting =>
            !Array.Exists(given, other => other.Key == setting.Key && (other.Node ?? setting.Node) == setting.Node))]);
    }

    public static SettingsFile WithScales(SettingsFile settings, SensorScale[] scales)
    {
        double usual = scales.Select(scale => scale.Sigma).Median();
        List<Setting> learnt =
        [
            FittedThresholds.Fitted("sigma", null, SettingsText.Number(usual)),
            .. scales.Select(scale => FittedThresholds.Fitted("sigma", scale.Node, SettingsText.Number(scale.Sigma))),
        ];
        if (Scales.SensorOf(settings, scales[0]).BaselineSlots == 0)
        {
            // A level may be a million times its noise, so it keeps more digits.
            learnt.AddRange(scales.Select(scale => FittedThresholds.Fitted("mean", scale.Node, $"{scale.Mean:G12}")));
        }

        long longestRepeat = scales.Where(scale => scale.Varies).Max(scale => scale.LongestRepeat);
        long stuckSlots = Math.Clamp(StuckMargin * longestRepeat, LeastStuckSlots, int.MaxValue);
        return SettingsFile.Of([.. settings.ToArray(), .. learnt]).WithDefault("stuck-slots", $"{stuckSlots}");
    }

    public static SettingsFile WithLeap(SettingsFile settings, Survey survey, SensorScale[] scales, ChangeGoal? goal)
    {
        var detection = new DetectionSettings(settings);
        SensorSettings sensor = Scales.SensorOf(settings, scales[0]);
        Direction watched = detection.Model == ChangeModel.Variance ? Direction.Both : detection.Direction;
        double furthest = scales
            .Select((scale, node) => Math.Max(goal?.IgnoredSize ?? 0, Furthest(node, scale)) / scale.Sigma)
            .Max();
        return settings.With("leap", Math.Ceiling(Math.Max(LeastLeap, LeapMargin * Math.Max(sensor.Clip, furthest))));

        double Furthest(int node, SensorScale scale) => survey.Stretches.Max(stretch =>
            FurthestLeap([.. survey.Readings(node, stretch)], sensor.BaselineSlots, scale.Mean, watched));
    }

    // The furthest that three readings in a row lie from the baseline before them, in the sensor's units.
    private static double FurthestLeap(double[] readings, int memorySlots, double mean, Direction watched)
    {
        double furthest = 0;
        double level = mean;
        for (int index = 0; index + LeapReadings < readings.Length; index++)
        {
            level += memorySlots == 0 ? 0 : (readings[index] - level) / Math.Min(index + 1, memorySlots);
            ReadOnlySpan<double> next = readings.AsSpan(index + 1, LeapReadings);
            double rise = Math.Min(next[0], Math.Min(next[1], next[2])) - level;
            double fall = level - Math.Max(next[0], Math.Max(next[1], next[2]));
            furthest = Math.Max(furthest, watched switch
            {
                Direction.Up => rise,
                Direction.Down => fall,
                _ => Math.Max(rise, fall),
            });
        }

        return furthest;
    }

    // The one that came most often, if any. A glitch that came once is a chance value.
    private static IEnumerable<double> ErrorValue(Survey survey, int node, SensorSettings sensor)
    {
        double[] sound = [.. survey.Stretches.SelectMany(stretch => survey.Readings(node, stretch))];
        (double least, double most) = (sound.Minimum(), sound.Maximum());
        return survey.SetAside
            .Where(flaw => flaw.Node == survey.Recording.Nodes[node] && flaw.Value == flaw.LastValue)
            .Where(flaw => flaw.Value >= sensor.MinReading && flaw.Value <= sensor.MaxReading)
            .Where(flaw => flaw.Value > most + (most - least) || flaw.Value < least - (most - least))
            .GroupBy(flaw => flaw.Value, flaw => flaw.LastSlot - flaw.FirstSlot + 1)
            .Where(value => value.Sum() > 1)
            .OrderByDescending(value => value.Sum())
            .Select(value => value.Key)
            .Take(1);
    }
}
