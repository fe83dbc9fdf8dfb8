using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>The shape of a change that is added to a survey.</summary>
/// <param name="HorizonSlots">A later alarm is not credited to the change.</param>
/// <param name="AtOne">Whether it reaches one sensor, and not all.</param>
internal sealed record ChangeShape(int RiseSlots, int HorizonSlots = Comparison.HorizonSlots, bool AtOne = false);

/// <summary>Adds changes to parts of a survey, and sees which of them real nodes find.</summary>
internal sealed class ChangeTrials
{
    public const int Trials = 30;

    private const int MissesAllowed = Trials / 10;
    private const int Halvings = 3;
    private const int MostDoublings = 16;

    private readonly Survey _survey;
    private readonly NetworkPlan _plan;
    private readonly ChangeShape _shape;
    private readonly long _seed;
    private readonly Direction _direction;
    private readonly int _leadSlots;
    private readonly Stretch[] _windows;
    private readonly int[] _workingNodes;

    public ChangeTrials(Survey survey, NetworkPlan plan, SensorScale[] scales, ChangeShape shape, long seed)
    {
        (_survey, _plan, _shape, _seed) = (survey, plan, shape, seed);
        _direction = plan.Detection().Direction;
        _workingNodes = [.. Enumerable.Range(0, scales.Length).Where(node => scales[node].Varies)];

        // Nodes need time to learn their baselines and, where the stretches are long enough, their drift.
        SensorSettings sensor = Scales.SensorOf(plan.Settings, scales[0].Node);
        int least = (2 * sensor.BaselineSlots) + 8;
        int spare = (survey.Stretches.Max(stretch => stretch.SlotCount) / 2) - shape.HorizonSlots;
        _leadSlots = Math.Max(least, Math.Min(least + (sensor.DriftSlots / 2), spare));
        _windows = Windows(_leadSlots + shape.HorizonSlots);
    }

    /// <summary>False if no stretch is long enough for a trial.</summary>
    public bool ArePossible => _windows.Length > 0;

    /// <summary>The smallest size that is found nine times in ten, searching upward from one that is not.</summary>
    public DetectableChange? Smallest(double missed)
    {
        for (int doubling = 0; doubling < MostDoublings && ArePossible; doubling++, missed *= 2)
        {
            if (Try(2 * missed) is not { } found)
            {
                continue;
            }

            for (int halving = 0; halving < Halvings; halving++)
            {
                double between = Math.Sqrt(missed * found.Size);
                (missed, found) = Try(between) is { } smaller ? (missed, smaller) : (between, found);
            }

            return found;
        }

        return null;
    }

    /// <summary>The slots until the alarm, for each trial that raised one.</summary>
    public double[] Delays(double size) => [.. Enumerable.Range(0, _windows.Length).AsParallel().AsOrdered()
        .Select(trial => DelaySlots(trial, size)).OfType<int>().Select(slots => (double)slots)];

    // Spread evenly over every place where a window fits.
    private Stretch[] Windows(int slots)
    {
        int[] starts = [.. _survey.Stretches
            .SelectMany(stretch => Enumerable.Range(stretch.FirstSlot, Math.Max(0, stretch.SlotCount - slots + 1)))];
        return [.. Enumerable.Range(0, starts.Length == 0 ? 0 : Trials)
            .Select(trial => new Stretch(starts[(long)trial * starts.Length / Trials], slots))];
    }

    private DetectableChange? Try(double size)
    {
        List<double> delays = [];
        for (int trial = 0; trial < Trials; trial++)
        {
            if (DelaySlots(trial, size) is int slots)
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

    // The sensors take turns, but one that is silent in this window could show nothing.
    private int Reached(int trial)
    {
        int[] counts = [.. _workingNodes.Select(node => _survey.Readings(node, _windows[trial]).Count())];
        int[] heard = [.. _workingNodes.Where((_, index) => counts[index] >= 0.8 * counts.Max())];
        return heard[trial / 2 % heard.Length];
    }

    private int? DelaySlots(int trial, double size)
    {
        int onset = _windows[trial].FirstSlot + _leadSlots;
        int reached = _shape.AtOne ? Reached(trial) : 0;
        bool falls = _direction == Direction.Down || (_direction == Direction.Both && trial % 2 == 1);
        var player = new Player(_survey.Recording, _plan)
        {
            Reading = (node, slot) =>
                _survey.Reading(node, slot) + (_shape.AtOne && node != reached ? 0 : Change(slot)),
        };
        Direction way = falls ? Direction.Down : Direction.Up;
        return player.Play(_windows[trial], Rng.Split(_seed, trial))
            .FirstOrDefault(alarm => alarm.Slot >= onset && alarm.Direction == way)?.Slot - onset;

        double Change(int slot) => (falls ? -size : size) * Math.Clamp((slot - onset + 1.0) / _shape.RiseSlots, 0, 1);
    }
}
