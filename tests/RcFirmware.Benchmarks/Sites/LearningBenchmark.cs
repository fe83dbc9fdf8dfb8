using System.Diagnostics;
using RcFirmware.Analysis.Learning;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Benchmarks.Sites;

/// <summary>A goal alone, and learning, on three public sites from their first reading. It prints Markdown.</summary>
internal sealed class LearningBenchmark : IBenchmark
{
    private const int RampCount = 92;
    private const double MostOverHand = 1.25;

    public string Name => "learning";

    public string Summary => "Starting from a goal, and --learn. Give the folder of the public sites, "
        + "then any of: goal, house, house-goal, offices, outdoors.";

    public Task<bool> RunAsync(string[] arguments)
    {
        if (arguments is not [string folder, .. string[] chosen])
        {
            Console.Error.WriteLine("Give a folder that holds the recordings which docs/figures.md names.");
            return Task.FromResult(false);
        }

        bool met = !IsChosen("goal") || GoalAlone(Site.Load("house", folder));
        Console.WriteLine(
            "| Site | Goal | False alarms | Due | Smallest ramp | By hand | Changes | Reviews | CPU time |\n"
            + "|---|---|---|---|---|---|---|---|---|");
        foreach (string name in Site.Names.Where(IsChosen))
        {
            met &= Learning(Site.Load(name, folder), goalSize: null);
        }

        return Task.FromResult((!IsChosen("house-goal") || Learning(Site.Load("house", folder), goalSize: 1)) && met);

        bool IsChosen(string part) => chosen.Length == 0 || chosen.Contains(part);
    }

    private static SettingsFile Start(Site site, Goal? goal)
    {
        SettingsFile slot = SettingsFile.Empty.With("slot", Durations.Write(site.Whole.Slot));
        return goal is null ? slot : GoalSettings.For(goal, slot, site.Whole.Nodes.Count);
    }

    private static bool GoalAlone(Site house)
    {
        AlarmsOn nodes = Ramps.Nodes(house.Whole, Start(house, new Goal("1", house.Ramp)));
        int found = new Ramps(house.Whole, house.RampSlots, RampCount).Found(nodes, 1);
        int others = nodes(house.Whole.Reading).Count();
        Console.WriteLine($"1 °C over 30 minutes in the house, with no survey: {found} of {RampCount} found "
            + $"(target: 9 in 10), and {others} other alarms (target: at most 8).\n");
        return found >= 0.9 * RampCount && others <= 8;
    }

    private static bool Learning(Site site, double? goalSize)
    {
        Goal? goal = goalSize is null ? null : new Goal($"{goalSize}", site.Ramp);
        NetworkPlan network = Site.Network(site.Whole, Start(site, goal));
        var learning = new ReplayLearning(site.Whole, network, basis: null, new(site.Interval, goal), seed: 1);
        TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
        int alarms = new Replay(site.Whole, network, seed: 1, _ => { }, AfterSlot).Alarms.Count;
        TimeSpan taken = Process.GetCurrentProcess().TotalProcessorTime - before;

        (DateTime Time, SettingsFile Settings)[] changes =
        [
            .. learning.Reviews.Where(each => each.Review.Settings is not null)
                .Select(each => (site.Whole.TimeOf(each.Slot), SettingsFile.Parse(each.Review.Settings!, "learnt"))),
        ];
        Console.Error.WriteLine($"{site.Name}: {alarms} alarm(s), in {taken.TotalSeconds:0} s. Now adding ramps.");
        Recording rest = site.Rest;
        var ramps = new Ramps(rest, site.RampSlots, RampCount);
        double learnt = ramps.Smallest(Following(rest, [(DateTime.MinValue, network.Settings), .. changes]));
        double byHand = ramps.Smallest(Ramps.Nodes(rest, site.Calibrate(goalSize)));
        double due = site.Whole.Duration / site.Interval;
        Console.WriteLine($"| {site.Name} | {goalSize} | {alarms} | {due:0.#} | {learnt:G3} | {byHand:G3} "
            + $"| {changes.Length} | {learning.Reviews.Count} | {taken.TotalSeconds:0} s |");
        return alarms <= (1.25 * due) + 2 && learnt <= MostOverHand * byHand;

        SettingsFile? AfterSlot(int slot, bool alarmStands)
        {
            SettingsFile? settings = learning.AfterSlot(slot, alarmStands);
            if (learning.Reviews is [.., var (reviewed, review)] && reviewed == slot)
            {
                Console.Error.WriteLine($"{Durations.Iso(site.Whole.TimeOf(slot))}: {review.Reason}. "
                    + $"It finds {review.Finds.ElementAtOrDefault(0)?.Size:G2}, with {review.Alarms} alarm(s) "
                    + $"and {review.Events.Count} event(s) in the history.");
            }

            return settings;
        }
    }

    // Nodes that take each of the settings at the time when learning gave them, on readings with no ramps.
    private static AlarmsOn Following(Recording recording, (DateTime Time, SettingsFile Settings)[] changes)
    {
        return reading => recording.Stretches.SelectMany((stretch, index) =>
        {
            NetworkPlan network = Site.Network(recording, At(stretch.FirstSlot));
            return new Player(recording, network) { Reading = reading, AfterSlot = Change }
                .Play(stretch, Rng.Split(1, index))
                .Select(alarm => (alarm.Slot, alarm.Direction));
        });

        SettingsFile At(int slot) => changes.Last(change => change.Time <= recording.TimeOf(slot)).Settings;

        void Change(int slot, SimulatedNetwork network)
        {
            if (slot > 0 && At(slot) != At(slot - 1))
            {
                network.Apply(At(slot));
            }
        }
    }
}
