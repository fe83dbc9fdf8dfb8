using MathNet.Numerics.Statistics;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Recordings;

namespace RcFirmware.Analysis.Recordings;

/// <summary>The smallest change that was found nine times in ten, in the sensors' units, and the median wait from its start.</summary>
public sealed record DetectableChange(double Size, double DelaySlots);

/// <summary>Measures what the calibrated network can detect, by adding changes to the quiet recording.</summary>
/// <param name="Step">A sudden change at every sensor. Each is null if no size was found reliably.</param>
/// <param name="Gradual">A change at every sensor that builds up over <see cref="GradualSlots"/>.</param>
/// <param name="StepAtOne">A sudden change at any one sensor.</param>
public sealed record Sensitivity(DetectableChange? Step, DetectableChange? Gradual, DetectableChange? StepAtOne)
{
    public const int GradualSlots = 32;

    /// <summary>A later alarm is not credited to the change.</summary>
    internal const int HorizonSlots = 64;

    private const int Trials = 30;
    private const int MissesAllowed = Trials / 10;
    private const int Halvings = 3;

    /// <summary>Null if no stretch is long enough for a trial.</summary>
    internal static Sensitivity? Measure(Recording recording, NetworkPlan plan, SensorScale[] scales, long seed)
    {
        int leadSlots = (3 * QuietReadings.SensorOf(plan.Settings, scales[0]).BaselineSlots) + 8;
        Stretch[] windows = Windows(recording, leadSlots + HorizonSlots);
        if (windows.Length == 0)
        {
            return null;
        }

        Direction direction = plan.Detection().Direction;
        int[] working = [.. Enumerable.Range(0, plan.Nodes).Where(node => scales.Any(scale => scale.Node == plan.NameOf(node) && scale.Varies))];
        (int RiseSlots, bool OneNode)[] kinds = [(1, false), (GradualSlots, false), (1, true)];
        DetectableChange?[] found = [.. kinds.AsParallel().AsOrdered().Select(kind =>
            Smallest(scales, size => Delay(trial => Try(trial, size, kind.RiseSlots, kind.OneNode))))];
        return new Sensitivity(found[0], found[1], found[2]);

        int? Try(int trial, double size, int riseSlots, bool oneNode)
        {
            int onset = windows[trial].FirstSlot + leadSlots;
            Direction way = direction != Direction.Both ? direction : trial % 2 == 0 ? Direction.Up : Direction.Down;
            var player = new Player(recording, plan)
            {
                Change = (node, slot) => oneNode && node != working[trial / 2 % working.Length]
                    ? 0
                    : (way == Direction.Up ? size : -size) * Math.Clamp((slot - onset + 1.0) / riseSlots, 0, 1),
            };
            return player.Play(windows[trial], Rng.Split(seed, trial)).FirstOrDefault(alarm => alarm.Slot >= onset && alarm.Direction == way)?.Slot - onset;
        }
    }

    // Spread evenly over every place where a window fits.
    private static Stretch[] Windows(Recording recording, int slots)
    {
        int[] starts = [.. recording.Stretches.SelectMany(stretch => Enumerable.Range(stretch.FirstSlot, Math.Max(0, stretch.SlotCount - slots + 1)))];
        return starts.Length == 0 ? [] : [.. Enumerable.Range(0, Trials).Select(trial => new Stretch(starts[(long)trial * starts.Length / Trials], slots))];
    }

    // Searches from below, because a very large jump is taken for a fault.
    private static DetectableChange? Smallest(SensorScale[] scales, Func<double, double?> delayOf)
    {
        for (double size = scales.Min(scale => scale.Sigma) / 4; size < 200 * scales.Max(scale => scale.Sigma); size *= 2)
        {
            if (delayOf(size) is not double delay)
            {
                continue;
            }

            (double missed, var found) = (size / 2, new DetectableChange(size, delay));
            for (int halving = 0; halving < Halvings; halving++)
            {
                double between = Math.Sqrt(missed * found.Size);
                (missed, found) = delayOf(between) is double slots ? (missed, new DetectableChange(between, slots)) : (between, found);
            }

            return found;
        }

        return null;
    }

    private static double? Delay(Func<int, int?> trial)
    {
        List<double> delays = [];
        for (int index = 0; index < Trials; index++)
        {
            if (trial(index) is int slots)
            {
                delays.Add(slots);
            }
            else if (index + 1 - delays.Count > MissesAllowed)
            {
                return null;
            }
        }

        return delays.Median();
    }
}
