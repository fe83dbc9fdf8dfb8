using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Adds changes to parts of a quiet recording, and sees which of them real nodes find.</summary>
internal sealed class ChangeTrials
{
    private const int Trials = 30;
    private const int MissesAllowed = Trials / 10;
    private const int Halvings = 3;

    private readonly Recording _recording;
    private readonly NetworkPlan _plan;
    private readonly SensorScale[] _scales;
    private readonly long _seed;
    private readonly Direction _direction;
    private readonly int _leadSlots;
    private readonly Stretch[] _windows;
    private readonly int[] _workingNodes;

    public ChangeTrials(Recording recording, NetworkPlan plan, SensorScale[] scales, long seed)
    {
        (_recording, _plan, _scales, _seed) = (recording, plan, scales, seed);
        _direction = plan.Detection().Direction;
        _leadSlots = (2 * QuietReadings.SensorOf(plan.Settings, scales[0]).BaselineSlots) + 8;
        _windows = Windows(recording, _leadSlots + Comparison.HorizonSlots);
        _workingNodes = [.. Enumerable.Range(0, plan.Nodes).Where(node => scales.Any(scale => scale.Node == plan.NameOf(node) && scale.Varies))];
    }

    /// <summary>Null if no stretch is long enough for a trial.</summary>
    public Sensitivity? Measure()
    {
        (int RiseSlots, bool AtOne)[] kinds = [(1, false), (Sensitivity.GradualSlots, false), (1, true)];
        DetectableChange?[] found = [.. kinds.AsParallel().AsOrdered().Select(kind => Smallest(kind.RiseSlots, kind.AtOne))];
        return _windows.Length == 0 ? null : new Sensitivity(found[0], found[1], found[2]);
    }

    /// <summary>Searches from below, because a very large jump is taken for a fault.</summary>
    public DetectableChange? Smallest(int riseSlots, bool atOne)
    {
        double largest = 200 * _scales.Max(scale => scale.Sigma);
        for (double size = _scales.Min(scale => scale.Sigma) / 4; size < largest && _windows.Length > 0; size *= 2)
        {
            if (Try(size, riseSlots, atOne) is not { } found)
            {
                continue;
            }

            double missed = size / 2;
            for (int halving = 0; halving < Halvings; halving++)
            {
                double between = Math.Sqrt(missed * found.Size);
                (missed, found) = Try(between, riseSlots, atOne) is { } smaller ? (missed, smaller) : (between, found);
            }

            return found;
        }

        return null;
    }

    // Spread evenly over every place where a window fits.
    private static Stretch[] Windows(Recording recording, int slots)
    {
        int[] starts = [.. recording.Stretches.SelectMany(stretch => Enumerable.Range(stretch.FirstSlot, Math.Max(0, stretch.SlotCount - slots + 1)))];
        return starts.Length == 0 ? [] : [.. Enumerable.Range(0, Trials).Select(trial => new Stretch(starts[(long)trial * starts.Length / Trials], slots))];
    }

    private DetectableChange? Try(double size, int riseSlots, bool atOne)
    {
        List<double> delays = [];
        for (int trial = 0; trial < Trials; trial++)
        {
            if (DelaySlots(trial, size, riseSlots, atOne) is int slots)
            {
                delays.Add(slots);
            }
            else if (trial + 1 - delays.Count > MissesAllowed)
            {
                return null;
            }
        }

        return new DetectableChange(size, delays.Median());
    }

    private int? DelaySlots(int trial, double size, int riseSlots, bool atOne)
    {
        int onset = _windows[trial].FirstSlot + _leadSlots;
        int reached = _workingNodes[trial / 2 % _workingNodes.Length];
        Direction way = _direction != Direction.Both ? _direction : trial % 2 == 0 ? Direction.Up : Direction.Down;
        double change = way == Direction.Up ? size : -size;
        var player = new Player(_recording, _plan)
        {
            Change = (node, slot) => atOne && node != reached ? 0 : change * Math.Clamp((slot - onset + 1.0) / riseSlots, 0, 1),
        };
        return player.Play(_windows[trial], Rng.Split(_seed, trial)).FirstOrDefault(alarm => alarm.Slot >= onset && alarm.Direction == way)?.Slot - onset;
    }
}
