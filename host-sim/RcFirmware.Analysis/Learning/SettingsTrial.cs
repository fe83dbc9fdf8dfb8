using RcFirmware.Analysis.Replaying;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Goals;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Learning;

/// <summary>How one set of settings does on a history. Each figure is worked out when it is first asked for.</summary>
internal sealed class SettingsTrial
{
    private const int Trials = 20;

    private readonly Recording _history;
    private readonly NetworkPlan _network;
    private readonly LearningPlan _plan;
    private readonly Quantity[] _quantities;
    private readonly long _seed;
    private readonly Lazy<int[]> _alarmSlots;
    private readonly Lazy<double?[]> _sizes;
    private readonly Lazy<double?[]> _sizesAtOne;

    public SettingsTrial(Recording history, NetworkPlan network, LearningPlan plan, long seed)
    {
        // A limit is passed whatever the calibration, so its alarms say nothing about one.
        Setting[] settings = Array.FindAll(
            network.Settings.ToArray(), setting => setting.Key is not ("alarm-above" or "alarm-below"));
        (_history, _network, _plan) = (history, network with { Settings = SettingsFile.Of(settings) }, plan);
        (_quantities, _seed) = (Quantities.In(network.Settings), seed);
        _alarmSlots = new(() => [.. new Player(history, _network).PlayAll(seed).Select(alarm => alarm.Slot)]);
        _sizes = new(() => [.. _quantities.Select((_, index) => Smallest(index, atOne: false))]);
        _sizesAtOne = new(() => [.. _quantities.Select((_, index) => Smallest(index, atOne: true))]);
    }

    public int Alarms => _alarmSlots.Value.Length;

    /// <summary>Those at a time when an alarm was marked false.</summary>
    public int MarkedAlarms =>
        _plan.FalseAlarms.Count == 0 ? 0 : _alarmSlots.Value.Select(_history.TimeOf).Count(_plan.IsMarkedFalse);

    private int OverSlots => _plan.OverSlots(_history.Slot);

    /// <summary>One for each quantity. None if the history is too short for trials.</summary>
    public IEnumerable<FoundChange> Finds() => _sizes.Value.Contains(null)
        ? []
        : _quantities.Zip(_sizes.Value, (quantity, size) => new FoundChange(
            quantity == Quantity.Other ? null : Quantities.NameOf(quantity),
            double.IsFinite(size!.Value) ? size : null,
            (OverSlots * _history.Slot).TotalSeconds));

    /// <summary>Its smallest change at every sensor over the other's. NaN if either could not be tried.</summary>
    public double SizeOver(SettingsTrial other) => Ratio(_sizes.Value, other._sizes.Value);

    /// <summary>The same for a change at one sensor.</summary>
    public double SizeAtOneOver(SettingsTrial other) => Ratio(_sizesAtOne.Value, other._sizesAtOne.Value);

    // The geometric mean over the quantities.
    private static double Ratio(double?[] sizes, double?[] others) =>
        Math.Exp(sizes.Zip(others, (size, other) => Math.Log(size / other ?? double.NaN)).Average());

    private double? Smallest(int quantity, bool atOne)
    {
        Recording recording = _history.Of(quantity);
        NetworkPlan plan = _network with { Settings = _network.Settings.For(_quantities[quantity]) };
        SensorSettings sensor = new NodeSettings(plan.Settings.With("node-id", "1").With("key", "none")).Sensor;
        int lead = (2 * sensor.BaselineSlots) + 8;
        int slots = lead + new ChangeGoal(1, OverSlots).HorizonSlots;
        int[] starts = [.. recording.Stretches
            .SelectMany(stretch => Enumerable.Range(stretch.FirstSlot, Math.Max(0, stretch.SlotCount - slots + 1)))];
        if (starts.Length == 0)
        {
            return null;
        }

        Direction direction = plan.Detection().Direction;
        (double missed, double found) = (0, 4 * sensor.Sigma);
        for (int doubling = 0; !IsFound(found); doubling++)
        {
            (missed, found) = (found, doubling < 12 ? 2 * found : double.PositiveInfinity);
            if (double.IsInfinity(found))
            {
                return found;
            }
        }

        for (int halving = 0; halving < 12 && found > 1.05 * missed; halving++)
        {
            double between = (missed + found) / 2;
            (missed, found) = IsFound(between) ? (missed, between) : (between, found);
        }

        return found;

        bool IsFound(double size) => !Enumerable.Range(0, Trials).Where(trial => !Try(trial, size)).Skip(Trials / 10).Any();

        bool Try(int trial, double size)
        {
            var window = new Stretch(starts[(long)trial * starts.Length / Trials], slots);
            int onset = window.FirstSlot + lead;
            bool falls = direction == Direction.Down || (direction == Direction.Both && trial % 2 == 1);
            var player = new Player(recording, plan)
            {
                Reading = (node, slot) => recording.Reading(node, slot) + (atOne && node != trial / 2 % plan.Nodes
                    ? 0
                    : (falls ? -size : size) * Math.Clamp((slot - onset + 1.0) / OverSlots, 0, 1)),
            };
            return player.Play(window, Rng.Split(_seed, trial))
                .Any(alarm => alarm.Slot >= onset && alarm.Direction == (falls ? Direction.Down : Direction.Up));
        }
    }
}
