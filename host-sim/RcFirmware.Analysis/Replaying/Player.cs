using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Replaying;

/// <summary>
/// Feeds a recording to real nodes, matched to its columns by name. Each stretch gets a newly formed
/// network, so that no baseline, sum or alarm reaches across a gap. The recording's quantities are
/// those of the settings, in their order.
/// </summary>
internal sealed class Player(Recording recording, NetworkPlan plan)
{
    // Evidence from a stretch's last readings needs this long to settle and be agreed.
    private const int ClosingSlots = 16;

    // A smaller movement, in σ, may be noise.
    private const double LeastContribution = 2;

    private readonly DetectionSettings _detection = plan.Detection();
    private readonly int[] _columns = ColumnsOf(recording, plan);

    /// <summary>Sees the network after each slot of the recording.</summary>
    public Action<int, SimulatedNetwork>? AfterSlot { get; init; }

    /// <summary>The first quantity's reading, by the recording's node and slot.</summary>
    public Func<int, int, double> Reading { get; init; } = recording.Reading;

    /// <summary>For each of the plan's nodes, its place in the recording.</summary>
    public static int[] ColumnsOf(Recording recording, NetworkPlan plan) =>
        [.. Enumerable.Range(0, plan.Nodes).Select(node => Names.Matches(recording.Nodes, plan.NameOf(node))[0])];

    public List<Alarm> PlayAll(long seed) =>
        [.. recording.Stretches.SelectMany((stretch, index) => Play(stretch, Rng.Split(seed, index)))];

    /// <summary>
    /// Plays only as far as the alarms are asked for. An alarm's end and contributions are filled in later.
    /// </summary>
    public IEnumerable<Alarm> Play(Stretch stretch, long seed)
    {
        SimulatedNetwork network = new SimulatedNetwork(plan, seed, _detection).Form();
        double startTime = network.Time;
        int slot = stretch.FirstSlot;
        Sensor sensor = (node, _) => slot < stretch.EndSlot ? Reading(_columns[node], slot) : double.NaN;
        if (_detection.ByQuantity.Length > 1 || recording.HasHeldReadings)
        {
            FeedEveryQuantity(network, () => slot < stretch.EndSlot ? slot : null);
        }

        List<Alarm> standing = [];
        for (; slot < stretch.EndSlot + ClosingSlots; slot++)
        {
            network.Step(sensor);
            for (int index = 0; index < network.Decisions.Count; index++)
            {
                NetworkDecision decision = network.Decisions[index];
                int firedSlot =
                    stretch.FirstSlot + Math.Min((int)(decision.FiredAt - startTime), stretch.SlotCount - 1);
                Direction direction = decision.Outcome == Outcome.ChangeUp ? Direction.Up : Direction.Down;
                standing.Add(
                    new Alarm(firedSlot, plan.NameOf(decision.First), direction, decision.Quantity, decision.IsLarger)
                    {
                        Limit = decision.Limit,
                    });
                NoteContributions(standing[^1], network);
                yield return standing[^1];
            }

            network.ClearDecisions();
            if (slot < stretch.EndSlot)
            {
                AfterSlot?.Invoke(slot, network);
                Follow(standing, network, slot);
            }
        }
    }

    private void FeedEveryQuantity(SimulatedNetwork network, Func<int?> currentSlot)
    {
        Recording[] parts = [.. _detection.ByQuantity.Select((_, index) => recording.Of(index))];
        double[] readings = new double[Enum.GetValues<Quantity>().Length];
        foreach (SimulatedBoard board in network.Boards)
        {
            int column = _columns[board.Index];
            board.MultiSensor = _ =>
            {
                Array.Fill(readings, double.NaN);
                board.HeldMask = 0;
                for (int index = 0; index < parts.Length && currentSlot() is int slot; index++)
                {
                    int quantity = (int)_detection.ByQuantity[index].Quantity;
                    readings[quantity] = index == 0 ? Reading(column, slot) : parts[index].Reading(column, slot);
                    board.HeldMask |= parts[index].IsHeld(column, slot) ? 1 << quantity : 0;
                    if (parts[index].IsNewSensor(column, slot))
                    {
                        board.Node.RestartBaseline();
                    }
                }

                return readings;
            };
        }
    }

    // Alarms that overlap clear together, since the network has one alarm pin.
    private void Follow(List<Alarm> standing, SimulatedNetwork network, int slot)
    {
        if (standing.Count == 0)
        {
            return;
        }

        if (network.IsAlarmed)
        {
            standing.ForEach(alarm => alarm.LastSlot = slot);
            foreach (Alarm latest
                in standing.GroupBy(alarm => (alarm.Quantity, alarm.Direction, alarm.Limit), (_, kind) => kind.Last()))
            {
                NoteContributions(latest, network);
            }

            return;
        }

        standing.ForEach(alarm => alarm.EndSlot = slot);
        standing.Clear();
    }

    private void NoteContributions(Alarm alarm, SimulatedNetwork network)
    {
        if (alarm.Limit is not null)
        {
            return;
        }

        Outcome change = alarm.Direction == Direction.Up ? Outcome.ChangeUp : Outcome.ChangeDown;
        int round = network.Boards.Max(board => board.Node.LatestDecision.Round);
        alarm.Contributions =
        [
            .. from board in network.Boards
               where board.Node.LatestDecision.Round == round
               let part = new Contribution(plan.NameOf(board.Index), board.Node.ChangeOf(alarm.Quantity, change))
               where part.Node == alarm.Node
                   || Math.Abs(part.Change) >= LeastContribution * SigmaOf(board.Node, alarm.Quantity)
               orderby Math.Abs(part.Change) descending
               select part,
        ];
    }

    private static double SigmaOf(Node node, Quantity quantity) =>
        (Array.Find(node.Settings.Sensors, sensor => sensor.Quantity == quantity) ?? node.Settings.Sensor).Sigma;
}
