using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Replaying;

/// <summary>Lists a replay's alarms, and sets the detectors side by side.</summary>
internal sealed class ReplayReport(
    Recording recording, Replay replay, Comparison? comparison, LearningReport? learning)
{
    private const int MostRows = 200;
    private const int MostContributionsShown = 3;
    private const int MostLeapsNamed = 5;
    private const double NotableFaultShare = 0.01;
    private const double NotableLearningShare = 0.25;

    public static string Summary(Recording recording) =>
        $"{recording.Nodes.Count} node{(recording.Nodes.Count == 1 ? "" : "s")}, "
        + $"{recording.SlotCount} slots of {Durations.Describe(recording.Slot)} "
        + $"({Durations.Describe(recording.Duration)}"
        + $"{(recording.Stretches.Count > 1 ? $" in {recording.Stretches.Count} stretches" : "")}) "
        + $"from {Durations.Iso(recording.TimeOf(0))}";

    /// <param name="earlierWarnings">Already shown, but repeated in the JSON.</param>
    public void Print(bool json, IEnumerable<string> earlierWarnings)
    {
        string[] faults = [.. DetectionWarnings(), .. learning?.Warnings() ?? []];
        if (json)
        {
            PrintJson([.. earlierWarnings, .. faults]);
        }
        else
        {
            PrintAlarms();
            learning?.Print();
            if (comparison is not null)
            {
                new ComparisonReport(recording, comparison).Print();
            }
        }

        Array.ForEach(faults, Output.Warn);
    }

    public static string Word(Direction direction) => direction == Direction.Up ? "up" : "down";

    public static void Table(IEnumerable<string> headings, IReadOnlyCollection<IEnumerable<string>> rows)
    {
        if (rows.Count > 0)
        {
            Output.Table(headings, rows.Take(MostRows));
        }

        if (rows.Count > MostRows)
        {
            Console.WriteLine($"And {rows.Count - MostRows} more, which --json lists.");
        }
    }

    private IEnumerable<string> DetectionWarnings()
    {
        foreach ((string node, int slots)
            in replay.FaultySlots.Where(node => node.Value > NotableFaultShare * recording.SlotCount))
        {
            yield return $"{node} gave no evidence for {Time(slots)}: its sensor looked stuck, "
                + "out of range or off scale.";
        }

        if (replay.Leaps.Count > 0)
        {
            IEnumerable<string> named = replay.Leaps.Take(MostLeapsNamed)
                .Select(leap => $"{leap.Node} at {At(leap.Slot)}");
            yield return $"{replay.Leaps.Count} lasting leap(s) went the way that raises no alarm, "
                + $"first {string.Join(", ", named)}.";
        }

        if (replay.LearningSlots > NotableLearningShare * recording.SlotCount)
        {
            yield return $"Nothing could be detected in {Time(replay.LearningSlots)} of the "
                + $"{Time(recording.SlotCount)}, while baselines formed"
                + (recording.Stretches.Count > 1 ? " after each gap. A longer --gap bridges short ones." : ".");
        }
    }

    private void PrintJson(string[] warnings)
    {
        Output.Json(new
        {
            Nodes = recording.Nodes.Count,
            Slots = recording.SlotCount,
            SlotSeconds = recording.Slot.TotalSeconds,
            Stretches = recording.Stretches.Count,
            Alarms = List(replay.Alarms),
            Compare = comparison?.Runs.Select(run =>
                new { run.Detector, run.Node, Alarms = List(run.Alarms) }),
            Learning = learning?.Json(),
            Warnings = warnings,
        });

        IEnumerable<object> List(IEnumerable<Alarm> alarms) => alarms.Select(Fields);
    }

    // In a dictionary, a null is written and not left out.
    private Dictionary<string, object?> Fields(Alarm alarm) => new()
    {
        ["time"] = At(alarm.Slot),
        ["end"] = alarm.EndSlot is int end ? At(end) : null,
        ["node"] = alarm.Node,
        ["direction"] = alarm.Direction,
        ["quantity"] = Sizes.NameOf(alarm.Quantity, recording),
        ["larger"] = alarm.IsLarger,
        ["limit"] = alarm.Limit,
        ["contributions"] = alarm.Contributions.Select(part => part with { Change = Sizes.Round(part.Change) }),
    };

    private void PrintAlarms()
    {
        Console.WriteLine($"Replayed {Summary(recording)}.");
        Console.WriteLine(
            replay.Alarms.Count switch { 0 => "No alarms.", 1 => "1 alarm:", int count => $"{count} alarms:" });
        Table(["Time", "First node", "Direction", "Lasted", "Who moved, and how far"], [.. replay.Alarms.Select(Row)]);
    }

    private string[] Row(Alarm alarm)
    {
        string way = alarm.Limit is { } limit ? ReplayChart.Beyond(alarm.Direction, limit) : Word(alarm.Direction);
        string change = $"{Sizes.NameOf(alarm.Quantity, recording)} {way}".Trim();
        IEnumerable<string> moved = alarm.Contributions.Take(MostContributionsShown)
            .Select(part => $"{part.Node} {(part.Change > 0 ? "+" : "")}{Sizes.Text(part.Change)}");
        int more = alarm.Contributions.Count - MostContributionsShown;
        return
        [
            At(alarm.Slot),
            alarm.Node,
            alarm.IsLarger ? $"{change}, much larger" : change,
            alarm.EndSlot is int end ? Time(end - alarm.Slot) : "to the end",
            string.Join(", ", more > 0 ? moved.Append($"{more} more") : moved),
        ];
    }

    private string At(int slot) => Durations.Iso(recording.TimeOf(slot));

    private string Time(double slots) => Durations.Describe(recording.Slot * slots);
}
