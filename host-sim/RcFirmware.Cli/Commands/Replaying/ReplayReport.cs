using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Replaying;

/// <summary>Lists a replay's alarms, and sets the detectors side by side.</summary>
internal sealed class ReplayReport(Recording recording, Replay replay, Comparison? comparison)
{
    private const int MostRows = 200;
    private const int MostEpisodeColumns = 9;
    private const double NotableFaultShare = 0.01;
    private const double NotableLearningShare = 0.25;

    public static string Summary(Recording recording) =>
        $"{recording.Nodes.Count} node{(recording.Nodes.Count == 1 ? "" : "s")}, {recording.SlotCount} slots of {Durations.Describe(recording.Slot)} "
        + $"({Durations.Describe(recording.Duration)}{(recording.Stretches.Count > 1 ? $" in {recording.Stretches.Count} stretches" : "")}) "
        + $"from {Durations.Iso(recording.TimeOf(0))}";

    /// <param name="earlierWarnings">Already shown, but repeated in the JSON.</param>
    public void Print(bool json, IEnumerable<string> earlierWarnings)
    {
        string[] faults = [.. BlindSpells()];
        if (json)
        {
            PrintJson([.. earlierWarnings, .. faults]);
        }
        else
        {
            PrintAlarms();
            PrintComparison();
        }

        Array.ForEach(faults, Output.Warn);
    }

    private static string NameOf(Contender contender) => contender.Node is null ? contender.Detector : $"{contender.Node} alone";

    private static string Word(Direction direction) => direction == Direction.Up ? "up" : "down";

    private static void Table(IEnumerable<string> headings, IReadOnlyCollection<IEnumerable<string>> rows)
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

    private IEnumerable<string> BlindSpells()
    {
        foreach ((string node, int slots) in replay.FaultySlots.Where(node => node.Value > NotableFaultShare * recording.SlotCount))
        {
            yield return $"{node} gave no evidence for {Time(slots)}: its sensor looked stuck, out of range or off scale.";
        }

        if (replay.LearningSlots > NotableLearningShare * recording.SlotCount)
        {
            yield return $"Nothing could be detected in {Time(replay.LearningSlots)} of the {Time(recording.SlotCount)}, while baselines formed"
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
            Compare = comparison?.Contenders.Select(contender => new { contender.Detector, contender.Node, Alarms = List(contender.Alarms) }),
            Warnings = warnings,
        });

        IEnumerable<object> List(IEnumerable<Alarm> alarms) => alarms.Select(alarm => new { Time = At(alarm.Slot), alarm.Node, alarm.Direction });
    }

    private void PrintAlarms()
    {
        Console.WriteLine($"Replayed {Summary(recording)}.");
        Console.WriteLine(replay.Alarms.Count switch { 0 => "No alarms.", 1 => "1 alarm:", int count => $"{count} alarms:" });
        Table(["Time", "First node", "Direction"], [.. replay.Alarms.Select(alarm => new[] { At(alarm.Slot), alarm.Node, Word(alarm.Direction) })]);
    }

    private void PrintComparison()
    {
        if (comparison is null)
        {
            return;
        }

        IReadOnlyList<Episode> episodes = comparison.Episodes;
        Console.WriteLine("\nEach detector at the same false-alarm rate. An episode starts when any of them alarms.");
        Output.Table(["Detector", "Alarms", "Episodes in alarm", "Median lag behind the first"], comparison.Contenders.Select((contender, index) =>
        {
            Episode[] fresh = [.. episodes.Where(episode => !contender.WasAlarmedAt(episode))];
            double[] lags = [.. fresh.Select(episode => episode.LagSlots[index]).OfType<int>().Select(lag => (double)lag)];
            return new[]
            {
                NameOf(contender) + (index == 0 ? " (this network)" : ""),
                $"{contender.Alarms.Count}",
                $"{episodes.Count - fresh.Length + lags.Length} of {episodes.Count}",
                lags.Length > 0 ? Time(lags.Median()) : "-",
            };
        }));

        Contender[] shown = [.. comparison.Contenders.Take(MostEpisodeColumns)];
        Table(["Episode", "Direction", .. shown.Select(NameOf)], [.. episodes.Select(episode =>
            shown.Select((contender, index) => Lag(contender, episode, episode.LagSlots[index])).Prepend(Word(episode.Direction)).Prepend(At(episode.FirstSlot)))]);
    }

    private string Lag(Contender contender, Episode episode, int? slots) =>
        contender.WasAlarmedAt(episode) ? "still on" : slots switch { null => "-", 0 => "first", int lag => $"+{Time(lag)}" };

    private string At(int slot) => Durations.Iso(recording.TimeOf(slot));

    private string Time(double slots) => Durations.Describe(recording.Slot * slots);
}
