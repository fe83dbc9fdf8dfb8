using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Learning;

/// <summary>
/// One review of a network's settings. It leaves rare events out of the history, calibrates on the rest, and tries
/// both settings on that. The new ones replace the old only if they are clearly better.
/// </summary>
public sealed class Learner
{
    // Smaller differences come and go with the trials.
    private const double ClearlySmaller = 0.9;
    private const double ClearlySmallerAtOne = 0.8;

    // A goal's own settings find little more than the goal, and trials on a few hours can say that they fall short.
    private const double EarlyTolerance = 1.25;

    // By then a history that cannot be calibrated on is a fault, and no longer just short.
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(1);

    private readonly LearningPlan _plan;
    private readonly SettingsBasis? _basis;
    private readonly long _seed;
    private readonly TimeSpan _length;
    private readonly List<DateTime> _events = [];
    private readonly Recording _history;
    private readonly Recording _withEvents;
    private readonly NetworkPlan _network;

    private Learner(Recording recording, NetworkPlan network, SettingsBasis? basis, LearningPlan plan, long seed)
    {
        (_plan, _basis, _seed, _length) = (plan, basis, seed, recording.Duration);
        bool[] leftOut = FindEvents(recording, network.Settings);
        int[] sensors = [.. Enumerable.Range(0, recording.Nodes.Count).Where(node => IsKnown(recording, node))];
        _history = recording.Part(slot => !leftOut[slot], sensors);
        _withEvents = _events.Count > 0 ? recording.Part(_ => true, sensors) : _history;
        _network = sensors.Length == network.Nodes || sensors.Length == 0
            ? network
            : network with { Topology = Topology.Parse("complete", sensors.Length, seed: 0), Names = _history.Nodes };
    }

    private int AllowedAlarms => Math.Max(1, (int)(_length / _plan.FalseAlarmEvery));

    /// <param name="recording">The latest readings, and those around alarms that were marked false.</param>
    /// <param name="network">With the settings in force. Its names are the recording's nodes.</param>
    /// <param name="basis">What those settings were chosen for.</param>
    /// <exception cref="InputException">A long history cannot be calibrated on.</exception>
    public static LearningReview Review(
        Recording recording, NetworkPlan network, SettingsBasis? basis, LearningPlan plan, long seed)
    {
        try
        {
            return new Learner(recording, network, basis, plan, seed).Review();
        }
        catch (InputException error)
            when (recording.Duration < LongestWait && plan.Schedule.IsShort(recording.Duration))
        {
            return new LearningReview(
                recording.Duration.TotalSeconds, $"Too few readings so far. {error.Message.TrimEnd('.')}");
        }
    }

    private LearningReview Review()
    {
        if (_history.Nodes.Count == 0 || _history.SlotCount == 0)
        {
            throw new InputException("No sensor has enough readings to learn from.");
        }

        double surveyShare = _length / _plan.Schedule.Survey;
        SettingsFile settings = CautiousCalibration.Run(_history, _network, _plan, surveyShare, _seed);
        var next = new SettingsTrial(_history, _network with { Settings = settings }, _plan, _seed);
        var old = new SettingsTrial(_history, _network, _plan, _seed);
        string? reason = ReasonToReplace(old, next);
        SettingsTrial kept = reason is null ? old : next;
        SettingsBasis basis = SettingsBasis.Of(SettingsOrigin.Learning, settings, _history.Nodes) with
        {
            Goal = _plan.Goal,
            FalseAlarmEvery = _plan.FalseAlarmEvery,
        };
        bool isFromGoal = reason is null && _basis is (null or { Origin: SettingsOrigin.Goal });
        return new LearningReview(_length.TotalSeconds, reason ?? "No other settings were clearly better")
        {
            Settings = reason is null ? null : SettingsText.Lines(settings.ToArray()) + basis.Lines(),
            IsCautious = _plan.Schedule.IsShort(_length),
            Finds = [.. kept.Sizes.Select(found => Describe(found.Key, found.Value))],
            Alarms = kept.Alarms,
            Shortfall = Shortfall(kept, isFromGoal),
            Events = _events,
        };
    }

    private string? ReasonToReplace(SettingsTrial old, SettingsTrial next)
    {
        string history = $"{Durations.Describe(_length)} of readings";
        string[] joined = _basis?.Nodes is [_, ..] known ? [.. _network.Names!.Except(known)] : [];
        return old switch
        {
            _ when !FittedKeys.HasThreshold(_network.Settings) => $"The first calibration, on {history}",
            _ when joined.Length > 0 => $"Took in {Names.List(joined)}",
            _ when _basis?.ChangedIn(_network.Settings) is [_, ..] keys =>
                $"Calibrated again, since {string.Join(" and ", keys)} had changed",
            _ when next.MarkedAlarms < old.MarkedAlarms => "Learnt from an alarm that was marked false",
            _ when old.Alarms > AllowedAlarms && next.Alarms < old.Alarms =>
                $"Fewer false alarms: {next.Alarms} in place of {old.Alarms} on {history}",
            _ when next.Betters(old.Sizes, ClearlySmaller) && IsQuietEnough() =>
                $"Finds smaller changes, as {history} allow",
            _ when _basis?.Origin != SettingsOrigin.Learning && next.Matches(old.Sizes)
                && next.Betters(old.SizesAtOne, ClearlySmallerAtOne, atOne: true) && IsQuietEnough() =>
                $"Finds smaller changes at one sensor, as {history} allow",
            _ => null,
        };

        // What was left out may be weather. Settings that it would set off more often are no better.
        bool IsQuietEnough() => next.Alarms <= AllowedAlarms
            && next.MarkedAlarms <= old.MarkedAlarms
            && (_events.Count == 0 || next.AlarmsOn(_withEvents) <= Math.Max(AllowedAlarms, old.AlarmsOn(_withEvents)));
    }

    private FoundChange Describe(Quantity quantity, double size) => new(
        quantity == Quantity.Other ? null : Quantities.NameOf(quantity),
        double.IsFinite(size) ? size : null,
        (_plan.OverSlots(_history.Slot) * _history.Slot).TotalSeconds);

    // The interval is kept, since no one heeds an alarm that keeps coming. The user is told what that costs.
    private string? Shortfall(SettingsTrial kept, bool isFromGoal)
    {
        double tolerance = isFromGoal && _plan.Schedule.IsShort(_length) ? EarlyTolerance : SettingsTrial.AboutEqual;
        string[] missed =
        [
            .. from found in kept.Sizes
               where found.Value > tolerance * _plan.Goal?.SizeOf(found.Key)
               let name = kept.Sizes.Count > 1 ? $" in {Quantities.NameOf(found.Key)}" : ""
               select double.IsFinite(found.Value) ? $"finds only {found.Value:G2}{name} or more" : $"finds none{name}",
        ];
        string early = _plan.Schedule.IsShort(_length) ? " That may improve as readings gather." : "";
        return missed.Length == 0
            ? null
            : $"You asked for {_plan.Goal!.Describe()}, with one false alarm in "
                + $"{Durations.Describe(_plan.FalseAlarmEvery)}. On the last {Durations.Describe(_length)} the site "
                + $"moved too much for both, so the network {string.Join(", and ", missed)}.{early} "
                + "Allow more false alarms, state a larger or quicker change, or keep the sensors out of the sun.";
    }

    // A person's word that an alarm was false outranks its size.
    private bool[] FindEvents(Recording recording, SettingsFile settings)
    {
        bool[] leftOut = new bool[recording.SlotCount];
        IEnumerable<Stretch> events = Quantities.In(settings).SelectMany((quantity, index) =>
            RareEvents.Find(recording.Of(index), _plan.OverSlots(recording.Slot), _plan.Goal?.SizeOf(quantity)));
        foreach (Stretch found in events)
        {
            IEnumerable<DateTime> times = Enumerable.Range(found.FirstSlot, found.SlotCount).Select(recording.TimeOf);
            if (!times.Any(_plan.FalseAlarms.Contains))
            {
                Array.Fill(leftOut, true, found.FirstSlot, found.SlotCount);
            }
        }

        _events.AddRange(Enumerable.Range(0, leftOut.Length)
            .Where(slot => leftOut[slot] && (slot == 0 || !leftOut[slot - 1]))
            .Select(recording.TimeOf));
        return leftOut;
    }

    // Most of the first wait will do, since readings are lost and the first few come late.
    private bool IsKnown(Recording recording, int node) =>
        Enumerable.Range(0, recording.SlotCount).Count(slot => double.IsFinite(recording.Reading(node, slot)))
        >= 0.5 * (_plan.Schedule.FirstWait / recording.Slot);
}
