using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Replaying;

/// <summary>A recording after it has been run through real nodes.</summary>
public sealed class Replay
{
    /// <param name="plan">Its names are the recording's nodes.</param>
    /// <param name="nextSettings">
    /// Takes each slot, and whether an alarm stands after it. It may give the nodes new settings, as over the air.
    /// </param>
    public Replay(
        Recording recording,
        NetworkPlan plan,
        long seed,
        Action<double> progress,
        Func<int, bool, SettingsFile?>? nextSettings = null)
    {
        const int ProgressSlots = 1024;
        Recording = recording;
        (Statistic, LoneStatistic) = (new float[recording.SlotCount], new float[recording.SlotCount]);
        int[] unhealthySlots = new int[plan.Nodes];
        bool[] leaping = new bool[plan.Nodes];
        List<(string Node, int Slot)> leaps = [];
        NetworkPlan inForce = plan;
        DetectionSettings detection = plan.Detection();
        IsRelative = nextSettings is not null;
        Alarms = [.. recording.Stretches.SelectMany((stretch, index) =>
            new Player(recording, inForce) { AfterSlot = AfterSlot }.Play(stretch, Rng.Split(seed, index)))];
        Plan = inForce;
        Leaps = leaps;
        FaultySlots = Enumerable.Range(0, plan.Nodes).ToDictionary(plan.NameOf, node => unhealthySlots[node]);
        NodeSettings first = StandInNode.SettingsOf(plan.Settings, plan.NameOf(0));
        int baselineSlots = first.Sensors.Min(sensor => sensor.BaselineSlots);
        LearningSlots = recording.Stretches.Sum(stretch => Math.Min(stretch.SlotCount, baselineSlots));

        void AfterSlot(int slot, SimulatedNetwork network)
        {
            (double unit, double loneUnit) = IsRelative ? (detection.Threshold, detection.LoneThreshold) : (1, 1);
            for (int index = 0; index < unhealthySlots.Length; index++)
            {
                Core.Node node = network.Boards[index].Node;
                Statistic[slot] = Math.Max(Statistic[slot], (float)(node.Statistic / unit));
                LoneStatistic[slot] = Math.Max(LoneStatistic[slot], (float)(node.LoneStatistic / loneUnit));
                unhealthySlots[index] += node.Health is Health.Stuck or Health.OutOfRange or Health.OffScale ? 1 : 0;
                if (node.Health == Health.Leap && !leaping[index])
                {
                    leaps.Add((plan.NameOf(index), slot));
                }

                leaping[index] = node.Health == Health.Leap;
            }

            if (nextSettings?.Invoke(slot, network.IsAlarmed) is { } settings)
            {
                inForce = plan with { Settings = settings };
                detection = inForce.Detection();
                network.Apply(settings);
            }

            if (slot % ProgressSlots == 0)
            {
                progress((double)slot / recording.SlotCount);
            }
        }
    }

    public IReadOnlyList<Alarm> Alarms { get; }

    /// <summary>Lasting leaps in a direction that raises no alarm.</summary>
    public IReadOnlyList<(string Node, int Slot)> Leaps { get; }

    /// <summary>By node, the slots in which it took its sensor to be stuck, out of range or off scale.</summary>
    public IReadOnlyDictionary<string, int> FaultySlots { get; }

    /// <summary>The slots at the start of each stretch in which baselines form, and nothing can be detected.</summary>
    public int LearningSlots { get; }

    internal Recording Recording { get; }

    /// <summary>With the settings that were in force at the end.</summary>
    internal NetworkPlan Plan { get; }

    /// <summary>Whether the statistics are shares of their thresholds, which could change along the way.</summary>
    internal bool IsRelative { get; }

    /// <summary>By slot, the highest among the nodes.</summary>
    internal float[] Statistic { get; }

    internal float[] LoneStatistic { get; }
}
