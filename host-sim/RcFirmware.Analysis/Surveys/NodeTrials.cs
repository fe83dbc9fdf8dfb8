using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Surveys;

/// <summary>Adds changes to parts of a survey, and sees which of them real nodes find.</summary>
internal sealed class NodeTrials
{
    public const int Trials = 30;

    private const int MissesAllowed = Trials / 10;

    // Sizes are found to within this factor, and looked for up to about 5,000 times the guess.
    private const double Precision = 1.07;
    private const int MostWidenings = 7;

    private readonly Survey _survey;
    private readonly NetworkPlan _plan;
    private readonly ChangeShape _shape;
    private readonly long _seed;
    private readonly Direction _direction;
    private readonly int _leadSlots;
    private readonly Stretch[] _windows;

    public NodeTrials(Survey survey, NetworkPlan plan, ChangeShape shape, long seed)
    {
        (_survey, _plan, _shape, _seed) = (survey, plan, shape, seed);
        _direction = plan.Detection().Direction;

        // Nodes need time to learn their baselines and, where the stretches are long enough, their drift.
        SensorSettings sensor = Scales.SensorOf(plan.Settings, plan.NameOf(0));
        int least = (2 * sensor.BaselineSlots) + 8;
        int spare = (survey.Stretches.Max(stretch => stretch.SlotCount) / 2) - shape.HorizonSlots;
        _leadSlots = Math.Max(least, Math.Min(least + (sensor.DriftSlots / 4), spare));
        _windows = Windows(_leadSlots + shape.HorizonSlots);
    }

    /// <summary>False if no stretch is long enough for a trial.</summary>
    public bool ArePossible => _windows.Length > 0;

    /// <summary>The smallest size that is found nine times in ten, or null. A good guess saves time.</summary>
    public DetectableChange? Smallest(double guess)
    {
        (double missed, DetectableChange? found) = (0, null);
        double size = guess;
        for (int widening = 0; widening <= MostWidenings && ArePossible && (missed == 0 || found is null); widening++)
        {
            Take(size);
            size *= Math.Pow(Precision, found is null ? 1 << widening : -(1 << widening));
        }

        while (missed > 0 && found?.Size > 1.001 * Precision * missed)
        {
            Take(Math.Sqrt(missed * found.Size));
        }

        return found;

        void Take(double tried) => (missed, found) = Try(tried) is { } change ? (missed, change) : (tried, found);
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

    /// <summary>Null unless a change of this size is found nine times in ten.</summary>
    public DetectableChange? Try(double size)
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
        int[] counts =
            [.. Enumerable.Range(0, _survey.NodeCount).Select(node => _survey.Readings(node, _windows[trial]).Count())];
        int[] heard = [.. Enumerable.Range(0, counts.Length).Where(node => counts[node] >= 0.8 * counts.Max())];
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
                _survey.Reading(node, slot) + (_shape.AtOne && node != reached ? 0 : Change(node, slot)),
        };
        Direction way = falls ? Direction.Down : Direction.Up;
        return player.Play(_windows[trial], Rng.Split(_seed, trial))
            .FirstOrDefault(alarm => alarm.Slot >= onset && alarm.Direction == way)?.Slot - onset;

        // A held report shows the change as it stood when the report was made.
        double Change(int node, int slot)
        {
            while (slot >= onset && _survey.Recording.IsHeld(node, slot))
            {
                slot--;
            }

            return (falls ? -size : size) * _shape.ShareAt(slot - onset);
        }
    }
}
