using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Benchmarks.Rooms;

/// <summary>
/// Calibrates on the empty parts of every other run in a room, tries the rest, and then swaps the halves.
/// </summary>
internal sealed class RoomsBenchmark : IBenchmark
{
    private const double IntervalSlots = 4 * 3600 / 4;
    private const int MostFalseAlarms = 15;

    private static readonly (string Quantities, int Found, double MedianSeconds)[] Targets =
        [("temperature,humidity", 94, 100), ("temperature", 75, 240)];

    private delegate IEnumerable<int> Detector(Recording quiet, Recording tried);

    public string Name => "rooms";

    public string Summary =>
        "People entering two public rooms, against two rivals. Give the dataset's folder, "
            + "then 'ours' to skip the rivals.";

    public Task<bool> RunAsync(string[] arguments)
    {
        if (arguments.Length == 0)
        {
            Console.Error.WriteLine("Give the folder of a copy of github.com/IoTsec/Room-Climate-Datasets.");
            return Task.FromResult(false);
        }

        RoomRun[][] rooms = [.. "AB".Select(room => Directory
            .GetFiles(Path.Combine(arguments[0], $"datasets-location_{room}"), "*.csv")
            .Order(StringComparer.Ordinal).Select(path => new RoomRun(path)).ToArray())];
        bool met = true;
        foreach ((string quantities, int found, double medianSeconds) in Targets)
        {
            Fold[] folds =
            [
                .. rooms.SelectMany(runs =>
                    Enumerable.Range(0, 2).Select(half => Fold.Of(runs, half, quantities.Split(',')))),
            ];
            Console.WriteLine(
                $"{quantities} (target: {found} found, median {medianSeconds} s, {MostFalseAlarms} false alarms)");
            (double[] delays, int falseAlarms) = Score("as calibrated", folds, Nodes(quantities, null));
            met &= delays.Length >= found && delays.Median() <= medianSeconds && falseAlarms <= MostFalseAlarms;
            if (!arguments.Contains("ours"))
            {
                Score("bank", folds, Nodes(quantities, "bank"));
                Array.ForEach([1, 2, 5], minutes => Score($"slope over {minutes} min", folds, Slope(minutes)));
            }
        }

        return Task.FromResult(met);
    }

    private static Detector Slope(int minutes) =>
        (quiet, tried) => new SlopeThreshold(quiet, 15 * minutes, IntervalSlots).Alarms(tried);

    private static Detector Nodes(string quantities, string? statistic) => (quiet, tried) =>
    {
        SettingsFile settings = SettingsFile.Empty.With("quantity", quantities).With("direction", "up");
        var plan = new NetworkPlan(
            statistic is null ? settings : settings.With("statistic", statistic),
            Topology.Parse("complete", quiet.Nodes.Count, 1))
        {
            Names = quiet.Nodes,
            Loss = 0.2,
            Radio = Radio.Wifi,
        };
        settings = RecordingCalibrator.Run(quiet, plan, IntervalSlots, seed: 1, _ => { }).Settings;
        string[] keys = ["statistic", "baseline", "drift", "shift", "threshold", "lone-threshold", "leap"];
        Console.Error.WriteLine("    " + string.Join("; ", keys.Select(key => $"{key} {settings.Text(key)}")));
        return new Replay(
            tried, plan with { Settings = settings }, seed: 1, _ => { }).Alarms.Select(alarm => alarm.Slot);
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

        Console.WriteLine($"  {name}: {delays.Count} of {folds.Sum(fold => fold.Runs.Length)} found, "
            + $"median {delays.Median():0} s, {falseAlarms} false alarms");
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
