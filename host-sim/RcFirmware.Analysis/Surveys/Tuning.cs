using RcFirmware.Analysis.Evaluation;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Chooses the clip, the baseline's memory and the shift to look for. A long memory sees slower changes,
/// and more of the site's drift; a large shift ignores that drift, and small changes with it. Each pair
/// is tried on the exact sum, which takes no gossip, and judged by the smallest changes it would find:
/// a sudden one, a gradual one and, where slots are short, one that takes as long as a room takes to warm.
/// </summary>
internal static class Tuning
{
    private const int MostReadings = 1_000_000;
    private const double LeastClip = 5;
    private const double MostClip = 200;

    // The judgement rests on the few highest peaks, so a small gain is more likely luck than real.
    private const double GainNeeded = 1.25;

    // Each stretch gives no evidence while its baseline forms, which must leave most of it.
    private const int LeastBaselinesAStretch = 4;
    private const int MostRiseSlots = 150;

    private static readonly TimeSpan SlowRise = TimeSpan.FromMinutes(10);

    // Where the recording shows no clear gain, the memory nearest this is taken. In real rooms it gave fewer false alarms than a shorter one.
    private static readonly TimeSpan UsualMemory = TimeSpan.FromMinutes(2);
    private static readonly int[] Baselines = [8, 16, 32];
    private static readonly double[] Shifts = [1, 1.5, 2, 3];

    /// <summary>The settings with <c>clip</c>, <c>baseline</c> and <c>shift</c> filled in, unless the user had set them; and a factor for the thresholds.</summary>
    public static (SettingsFile Settings, double Margin) Apply(SettingsFile settings, QuietReadings quiet, int stretchCount, double intervalSlots)
    {
        QuietReadings sample = quiet.Opening(MostReadings / quiet.NodeCount);
        var slot = TimeSpan.FromMilliseconds(new DetectionSettings(settings).SlotMs);
        IEnumerable<SettingsFile> baselines = settings.Text("baseline") is not null ? [settings] : Baselines
            .Where(slots => slots == Baselines[0] || quiet.SlotCount >= LeastBaselinesAStretch * slots * stretchCount)
            .OrderBy(slots => Math.Abs(Math.Log(slots * slot / UsualMemory)))
            .Select(slots => settings.With("baseline", slots));
        int[] rises = [.. new[] { 1, Sensitivity.GradualSlots, (int)Math.Clamp(SlowRise / slot, Sensitivity.GradualSlots, MostRiseSlots) }.Distinct()];
        Trial[] tried = [.. baselines
            .Select(candidate => candidate.Text("clip") is null ? WithClip(candidate, sample, intervalSlots) : candidate)
            .SelectMany(candidate => TryShifts(candidate, sample, intervalSlots, rises))];
        double best = tried.Min(trial => trial.Change);
        Trial chosen = tried.First(trial => trial.Change <= GainNeeded * best);
        return (chosen.Settings, chosen.Margin);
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
            double threshold = scores.Max(node => SafeThreshold.For(Excursions(detection, detection.Direction, [node]), intervalSlots));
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

    private static IEnumerable<Trial> TryShifts(SettingsFile settings, QuietReadings quiet, double intervalSlots, int[] rises)
    {
        SettingsFile[] candidates = settings.Text("shift") is not null ? [settings] : [.. Shifts.Select(shift => settings.With("shift", shift))];
        if (Condition(settings, quiet) is not var (sensors, scores))
        {
            return [new Trial(candidates[0], double.PositiveInfinity, 1)];
        }

        double sigma = Math.Exp(sensors.Average(sensor => Math.Log(sensor.Sigma)));
        return candidates.Select(candidate =>
        {
            var detection = new DetectionSettings(candidate);
            ExcursionTail tail = Excursions(detection, detection.Direction, scores);
            double threshold = SafeThreshold.For(tail, intervalSlots);
            double margin = DriftMargin(detection, scores, threshold, intervalSlots);
            double change = Math.Exp(rises.Average(riseSlots => Math.Log(SmallestChange(detection.Up, sensors, margin * threshold, riseSlots))));
            return new Trial(candidate, tail.Excursions < SafeThreshold.TailPeaks / 2 ? double.PositiveInfinity : sigma * change, margin);
        });
    }

    // A site that only cooled during a short survey will warm at another hour. So the threshold moves toward the one
    // that the other direction needs: at most half way, and less as the survey nears a day or the interval.
    private static double DriftMargin(DetectionSettings detection, double[][] scores, double threshold, double intervalSlots)
    {
        const double MostMargin = 2;
        double unseen = 1 - (scores[0].Length / Math.Min(intervalSlots, (double)TimeSpan.MillisecondsPerDay / detection.SlotMs));
        if (unseen <= 0 || detection.Direction == Direction.Both)
        {
            return 1;
        }

        double opposite = SafeThreshold.For(Excursions(detection, detection.Direction == Direction.Up ? Direction.Down : Direction.Up, scores), intervalSlots);
        return Math.Clamp(Math.Pow(opposite / threshold, unseen / 2), 1, MostMargin);
    }

    private static ExcursionTail Excursions(DetectionSettings detection, Direction direction, double[][] scores)
    {
        IEvidence[] sides = direction switch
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
            for (int slot = 0; slot < Math.Max(Comparison.HorizonSlots, riseSlots); slot++)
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

    private sealed record Trial(SettingsFile Settings, double Change, double Margin);
}
