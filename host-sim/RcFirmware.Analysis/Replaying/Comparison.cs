using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Replaying;

/// <summary>One detector's alarms on a recording.</summary>
/// <param name="Detector">
/// <c>sum</c>, <c>bank</c>, <c>hybrid</c>, or <c>single</c> for the sensor that <paramref name="Node"/> names.
/// </param>
public sealed record DetectorRun(string Detector, string? Node, IReadOnlyList<Alarm> Alarms)
{
    /// <summary>
    /// Whether an earlier alarm still stood as the episode began, so that a new one was not called for.
    /// </summary>
    public bool WasAlarmedAt(Episode episode) =>
        Alarms.Any(alarm =>
            alarm.Direction == episode.Direction && alarm.Slot < episode.FirstSlot
                && alarm.LastSlot >= episode.FirstSlot);
}

/// <summary>Alarms of different detectors that come close enough together to be about one change.</summary>
/// <param name="LagSlots">For each run, how long after the earliest it fired; null if it did not.</param>
public sealed record Episode(int FirstSlot, Direction Direction, IReadOnlyList<int?> LagSlots);

/// <summary>The network beside its other statistics and each lone sensor, all at one false-alarm rate.</summary>
public sealed class Comparison
{
    /// <summary>A later alarm is not credited to the change.</summary>
    internal const int HorizonSlots = 64;

    /// <summary>The network as it was replayed comes first.</summary>
    public Comparison(Replay replay, Thresholds[] thresholds, long seed)
    {
        NetworkPlan plan = replay.Plan;
        PageStatistic chosen = plan.Detection().Statistic;
        if (!thresholds[0].Alone.Keys.ToHashSet().SetEquals(Enumerable.Range(0, plan.Nodes).Select(plan.NameOf)))
        {
            throw new InputException(
                "--compare needs the nodes that were calibrated, and no others: "
                + $"{Names.List(thresholds[0].Alone.Keys)}.");
        }

        IEnumerable<(string Detector, string? Node, NetworkPlan Plan)> rivals =
        [
            .. from statistic in Enum.GetValues<PageStatistic>()
               where statistic != chosen
               let rival = With(plan, thresholds, (each, settings) => each.Apply(settings, statistic))
               select (Thresholds.NameOf(statistic), (string?)null, rival),
            .. thresholds[0].Alone.Keys.Select(node => ("single", (string?)node, Alone(plan, node, thresholds))),
        ];
        Runs =
        [
            new DetectorRun(Thresholds.NameOf(chosen), null, Changes(replay.Alarms)),
            .. rivals.AsParallel().AsOrdered().Select(rival => new DetectorRun(
                rival.Detector, rival.Node, Changes(new Player(replay.Recording, rival.Plan).PlayAll(seed)))),
        ];
        Episodes =
        [
            .. EpisodesOf(Direction.Up, replay.Recording)
                .Concat(EpisodesOf(Direction.Down, replay.Recording))
                .OrderBy(episode => episode.FirstSlot),
        ];
    }

    public IReadOnlyList<DetectorRun> Runs { get; }

    public IReadOnlyList<Episode> Episodes { get; }

    // A limit is the same for every detector.
    private static Alarm[] Changes(IEnumerable<Alarm> alarms) => [.. alarms.Where(alarm => alarm.Limit is null)];

    private static NetworkPlan With(
        NetworkPlan plan, Thresholds[] thresholds, Func<Thresholds, SettingsFile, SettingsFile> apply)
    {
        IEnumerable<SettingsFile> parts = Quantities.In(plan.Settings)
            .Zip(thresholds, (quantity, own) => apply(own, plan.Settings.For(quantity)));
        return plan with { Settings = PerQuantity.Merge([.. parts]) };
    }

    private static NetworkPlan Alone(NetworkPlan plan, string node, Thresholds[] thresholds)
    {
        plan = With(
            plan,
            thresholds,
            (each, settings) => settings.With("statistic", "bank").With("lone-threshold", each.Alone[node]));
        return plan with { Topology = Topology.Parse("complete", 1, 0), Names = [node] };
    }

    private List<Episode> EpisodesOf(Direction direction, Recording recording)
    {
        List<Episode> episodes = [];
        (int endSlot, int firstSlot, int?[] lags) = (0, 0, []);
        foreach ((int slot, int run) in Runs
            .SelectMany((run, index) =>
                run.Alarms.Where(alarm => alarm.Direction == direction)
                    .Select(alarm => (alarm.Slot, index))).Order())
        {
            if (slot >= endSlot)
            {
                (firstSlot, lags) = (slot, new int?[Runs.Count]);
                endSlot =
                    Math.Min(slot + HorizonSlots, recording.Stretches.First(stretch => stretch.EndSlot > slot).EndSlot);
                episodes.Add(new Episode(firstSlot, direction, lags));
            }

            lags[run] ??= slot - firstSlot;
        }

        return episodes;
    }
}
