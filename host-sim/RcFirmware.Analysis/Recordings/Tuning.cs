using RcFirmware.Analysis.Calibration;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Text;

namespace RcFirmware.Analysis.Recordings;

/// <summary>
/// Chooses the clip, the baseline's memory and the shift to look for. A long memory sees slower changes,
/// and more of the site's drift; a large shift ignores that drift, and small changes with it. Each pair
/// is tried on the exact sum, which takes no gossip, and judged by the smallest change it would find.
/// </summary>
internal static class Tuning
{
    private const int MostReadings = 1_000_000;
    private const double LeastClip = 5;
    private const double MostClip = 200;

    // The judgement rests on the few highest peaks, so a small gain is more likely luck than real.
    private const double GainNeeded = 1.25;

    private static readonly int[] Baselines = [8, 16, 32];
    private static readonly double[] Shifts = [1, 1.5, 2, 3];

    /// <summary>The settings with <c>clip</c>, <c>baseline</c> and <c>shift</c> filled in, unless the user had set them.</summary>
    public static SettingsFile Apply(SettingsFile settings, QuietReadings quiet, int stretchCount, double intervalSlots)
    {
        QuietReadings sample = quiet.Opening(MostReadings / quiet.NodeCount);
        settings = settings.Text("clip") is null ? WithClip(settings, sample, intervalSlots) : settings;

        // A longer memory is blind for longer after each gap, and is trusted only where the recording has had time to show drift.
        IEnumerable<SettingsFile> baselines = settings.Text("baseline") is not null ? [settings] : Baselines
            .Where(slots => slots == Baselines[0] || (quiet.SlotCount >= intervalSlots / 2 && quiet.SlotCount >= 20 * slots * stretchCount))
            .Select(slots => settings.With("baseline", slots));
        (SettingsFile Settings, double Change)[] tried = [.. baselines.SelectMany(candidate => TryShifts(candidate, sample, intervalSlots))];
        (SettingsFile Settings, double Change) best = tried.MinBy(candidate => candidate.Change);
        return tried.First(candidate => candidate.Change <= GainNeeded * best.Change).Settings;
    }

    // Correlated readings need a high threshold, which clipped scores might never reach, however gross the change.
    // So the clip rises until a few readings can take one node there. One glitch still cannot.
    private static SettingsFile WithClip(SettingsFile settings, QuietReadings quiet, double intervalSlots)
    {
        const int ReadingsToAlarm = 4;
        const int Rounds = 3;
        var detection = new DetectionSettings(settings);
        double clip = LeastClip;
        for (int round = 0; round < Rounds && Condition(settings.With("clip", clip), quiet) is var (_, scores); round++)
        {
            double threshold = scores.Max(node => SafeThreshold.For(Excursions(detection, [node]), intervalSlots));
            double needed = Math.Min(Math.Round(threshold / detection.Shift / ReadingsToAlarm), MostClip);
            if (needed <= clip)
            {
                break;
            }

            clip = needed;
        }

        return settings.With("clip", clip);
    }

    private static (SensorSettings[] Sensors, double[][] Scores)? Condition(SettingsFile settings, QuietReadings quiet)
    {
        SensorSettings[]? sensors = quiet.Scales(settings)?.Select(scale => QuietReadings.SensorOf(settings, scale)).ToArray();
        return sensors is null ? null : (sensors, [.. sensors.Select((sensor, node) => quiet.Scores(node, sensor).ToArray())]);
    }

    private static IEnumerable<(SettingsFile, double)> TryShifts(SettingsFile settings, QuietReadings quiet, double intervalSlots)
    {
        SettingsFile[] candidates = settings.Text("shift") is not null ? [settings] : [.. Shifts.Select(shift => settings.With("shift", shift))];
        if (Condition(settings, quiet) is not var (sensors, scores))
        {
            return [(candidates[0], double.PositiveInfinity)];
        }

        double sigma = Math.Exp(sensors.Average(sensor => Math.Log(sensor.Sigma)));
        return candidates.Select(candidate =>
        {
            var detection = new DetectionSettings(candidate);
            ExcursionTail tail = Excursions(detection, scores);
            double threshold = SafeThreshold.For(tail, intervalSlots);
            double step = SmallestChange(detection.Up, sensors, threshold, riseSlots: 1);
            double gradual = SmallestChange(detection.Up, sensors, threshold, Sensitivity.GradualSlots);
            return (candidate, tail.Excursions < SafeThreshold.TailPeaks ? double.PositiveInfinity : sigma * Math.Sqrt(step * gradual));
        });
    }

    private static ExcursionTail Excursions(DetectionSettings detection, double[][] scores)
    {
        IEvidence[] sides = detection.Direction switch
        {
            Direction.Up => [detection.Up],
            Direction.Down => [detection.Down],
            _ => [detection.Up, detection.Down],
        };
        var tail = new ExcursionTail(detection.AlarmHoldSlots);
        double[] sums = new double[sides.Length];
        for (int slot = 0; slot < scores[0].Length; slot++)
        {
            for (int side = 0; side < sides.Length; side++)
            {
                foreach (double[] node in scores)
                {
                    sums[side] += double.IsNaN(node[slot]) ? 0 : sides[side].Evaluate(node[slot]);
                }

                sums[side] = Math.Max(0, sums[side]);
            }

            tail.Add(sums.Max(), sums.Max());
        }

        return tail;
    }

    // In sigmas: the size at which a change on every sensor, with no noise, takes the sum to the threshold.
    private static double SmallestChange(IEvidence evidence, SensorSettings[] sensors, double threshold, int riseSlots)
    {
        double kept = sensors[0].BaselineSlots == 0 ? 1 : 1 - (1.0 / sensors[0].BaselineSlots);
        for (double size = 0.1; size < 1000; size *= 1.02)
        {
            (double residual, double sum) = (0, 0);
            for (int slot = 0; slot < Sensitivity.HorizonSlots; slot++)
            {
                residual = (residual * kept) + (slot < riseSlots ? size / riseSlots : 0);
                sum = Math.Max(0, sum + (sensors.Length * evidence.Evaluate(Math.Min(residual, sensors[0].Clip))));
                if (sum >= threshold)
                {
                    return size;
                }
            }
        }

        return double.PositiveInfinity;
    }
}
