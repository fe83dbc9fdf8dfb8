using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Replaying;

/// <summary>
/// Feeds a recording to real nodes, matched to its columns by name. Each stretch gets a newly
/// formed network, so that no baseline, sum or alarm reaches across a gap.
/// </summary>
internal sealed class Player(Recording recording, NetworkPlan plan)
{
    // Evidence from a stretch's last readings needs this long to settle and be agreed.
    private const int ClosingSlots = 16;

    private readonly DetectionSettings _detection = plan.Detection();
    private readonly int[] _columns = [.. Enumerable.Range(0, plan.Nodes).Select(node => Names.Matches(recording.Nodes, plan.NameOf(node))[0])];

    /// <summary>Sees the network after each slot of the recording.</summary>
    public Action<int, SimulatedNetwork>? AfterSlot { get; init; }

    /// <summary>What to add to a node's reading in a slot.</summary>
    public Func<int, int, double>? Change { get; init; }

    public static SensorSettings SensorOf(SettingsFile settings, string node) =>
        new NodeSettings(settings.With("node-name", node).With("node-id", 1).With("key", "none")).Sensor;

    public List<Alarm> PlayAll(long seed) => [.. recording.Stretches.SelectMany((stretch, index) => Play(stretch, Rng.Split(seed, index)))];

    /// <summary>Plays only as far as the alarms are asked for.</summary>
    public IEnumerable<Alarm> Play(Stretch stretch, long seed)
    {
        SimulatedNetwork network = new SimulatedNetwork(plan, seed, _detection).Form();
        double startTime = network.Time;
        int slot = stretch.FirstSlot;
        Sensor sensor = (node, _) => slot < stretch.EndSlot ? recording.Reading(_columns[node], slot) + (Change?.Invoke(node, slot) ?? 0) : double.NaN;
        Alarm? standing = null;
        for (; slot < stretch.EndSlot + ClosingSlots; slot++)
        {
            network.Step(sensor);
            if (slot < stretch.EndSlot)
            {
                AfterSlot?.Invoke(slot, network);
            }

            for (int index = 0; index < network.Decisions.Count; index++)
            {
                NetworkDecision decision = network.Decisions[index];
                int firedSlot = stretch.FirstSlot + Math.Min((int)(decision.FiredAt - startTime), stretch.SlotCount - 1);
                yield return standing = new Alarm(firedSlot, plan.NameOf(decision.First), decision.Outcome == Outcome.ChangeUp ? Direction.Up : Direction.Down);
            }

            network.ClearDecisions();
            standing = standing is not null && slot < stretch.EndSlot && network.IsAlarmed ? standing : null;
            standing?.LastSlot = slot;
        }
    }
}
