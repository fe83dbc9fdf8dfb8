using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Benchmarks.Sites;

/// <summary>
/// Calibrates on the empty parts of every other run in a room, tries the rest, and then swaps the halves.
/// </summary>
internal static class RoomEntries
{
    private const double IntervalSlots = 4 * 3600 / 4;
    private const int MostFalseAlarms = 15;

    private static readonly (string Quantities, int Found, double MedianSeconds)[] Targets =
        [("temperature,humidity", 97, 85), ("temperature", 76, double.PositiveInfinity)];

    private delegate IEnumerable<int> Detector(Recording quiet, Recording tried);

    /// <summary>Prints the table, and says whether the targets were met.</summary>
    public static bool Run(string folder)
    {
        RoomRun[][] rooms = [.. "AB".Select(room => Directory
            .GetFiles(Site.Find(folder, $"datasets-location_{room}"), "*.csv")
            .Order(StringComparer.Ordinal).Select(path => new RoomRun(path)).ToArray())];
        Console.WriteLine($"| Rooms A and B | Detector | Found of {rooms.Sum(runs => runs.Length)} | Median delay "
            + "| False alarms |\n|---|---|---|---|---|");
        bool met = true;
        foreach ((string quantities, int found, double medianSeconds) in Targets)
        {
            Fold[] folds = [.. rooms.SelectMany(runs =>
                Enumerable.Range(0, 2).Select(half => Fold.Of(runs, half, quantities.Split(','))))];
            string first = quantities.Replace(",", " and ", StringComparison.Ordinal);
            (double[] delays, int falseAlarms) = Score($"{first} | The network", folds, Nodes(quantities, "hybrid"));
            met &= delays.Length >= found && delays.Median() <= medianSeconds && falseAlarms <= MostFalseAlarms;
            Score("| The bank", folds, Nodes(quantities, "bank"));
            Array.ForEach([1, 5], minutes => Score($"| Each sensor's slope over {minutes} min", folds, Slope(minutes)));
        }

        return met;
    }

    private static Detector Slope(int minutes) =>
        (quiet, tried) => new RoomSlopeRule(quiet, 15 * minutes, IntervalSlots).Alarms(tried);

    private static Detector Nodes(string quantities, string statistic) => (quiet, tried) =>
    {
        SettingsFile settings =
            SettingsFile.Empty.With("quantity", quantities).With("direction", "up").With("statistic", statistic);
        NetworkPlan plan = Site.Network(quiet, settings);
        settings = RecordingCalibrator.Run(quiet, plan, IntervalSlots, seed: 1, _ => { }, measures: false).Settings;
        SitesBenchmark.Describe(settings);
        return new Player(tried, plan with { Settings = settings }).PlayAll(seed: 1).Select(alarm => alarm.Slot);
    };

    private static (double[] Delays, int FalseAlarms) Score(string name, Fold[] folds, Detector detector)
    {
        List<double> delays = [];
        int falseAlarms = 0;
        foreach (Fold fold in folds)
        {
            // A run's readings end before the next one's begin.
            ILookup<RoomRun, DateTime> alarms = detector(fold.Quiet, fold.Tried).Select(fold.Tried.TimeOf)
                .ToLookup(time => fold.Runs.Where(run => time <= run.Entry + RoomRun.Allowed).MinBy(run => run.Entry)!);
            falseAlarms += alarms.Sum(run => run.Count(time => time < run.Key.Entry));
            delays.AddRange(
                alarms.SelectMany(run =>
                    run.Select(time => (time - run.Key.Entry).TotalSeconds).Where(seconds => seconds >= 0).Take(1)));
        }

        Console.WriteLine($"| {name} | {delays.Count} | {delays.Median():0} s | {falseAlarms} |");
        return ([.. delays], falseAlarms);
    }

    private sealed record Fold(Recording Quiet, Recording Tried, RoomRun[] Runs)
    {
        public static Fold Of(RoomRun[] runs, int half, string[] quantities)
        {
            RoomRun[] tried = [.. runs.Where((_, index) => index % 2 != half)];
            return new Fold(
                RoomRun.Read(runs.Except(tried), TimeSpan.Zero, quantities),
                RoomRun.Read(tried, RoomRun.Allowed, quantities),
                tried);
        }
    }
}
