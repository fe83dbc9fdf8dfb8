using RcFirmware.Core.Decisions;
using RcFirmware.Core.Gossip;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Totals;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Core.Tests;

/// <summary>Short ways to set up simulated networks.</summary>
internal static class Bench
{
    /// <summary>A quiet network of these raises no alarm in any test's lifetime, and a changed one does within dozens of slots.</summary>
    public const string Page = "mean = 0; shift = 0.5; direction = up; settling = 0.15; threshold = 25";

    public static readonly Sensor Silent = (_, _) => double.NaN;

    /// <summary>Lines are parted by semicolons, and a later one overrides an earlier.</summary>
    public static SettingsFile File(string lines) => lines.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        .Select(line => line.Split('=', StringSplitOptions.TrimEntries))
        .Aggregate(SettingsFile.Empty, (file, pair) => file.With(pair[0], pair[1]));

    public static NetworkPlan Plan(string settings, int nodes = 10, string topology = "complete", double loss = 0.2) =>
        new(File(settings), Topology.Parse(topology, nodes, 1)) { Loss = loss };

    public static SimulatedNetwork Formed(this NetworkPlan plan, long seed = 1) => new SimulatedNetwork(plan, seed).Form();

    public static Sensor Noise(this SimulatedNetwork network, bool changed = false, long seed = 7)
    {
        var model = new ModelSensor(network.Detection, seed);
        return (_, _) => model.Draw(changed);
    }

    public static IEnumerable<Node> Running(this SimulatedNetwork network) => network.Boards.Where(board => board.IsOn).Select(board => board.Node);

    public static void RunUntil(this SimulatedNetwork network, Func<bool> done, Sensor sensor, int mostSlots, string what = "the condition")
    {
        for (int slot = 0; !done(); slot++)
        {
            Assert.True(slot < mostSlots, $"Still waiting for {what} after {mostSlots} slots.");
            network.Step(sensor);
        }
    }

    public static bool AllAlarmed(this SimulatedNetwork network) => network.Running().All(node => node.Alarm != Outcome.None);

    public static long[] Lanes(this Node node) => node.Gossip.Sums.Values;

    public static TotalsTable Totals(this Node node) => ((RunningTotals)node.Gossip).Table;

    public static Averaging Averaging(this Node node) => (Averaging)node.Gossip;

    public static IEnumerable<Link> Places(this Node node) => node.Links.Places.Take(node.Links.Used);

    public static Ledger LedgerOf(this Node node, Link link) => node.Averaging().Ledgers[link.Place];

    public static long[] Given(this Ledger ledger) => ledger.Totals[..(ledger.Totals.Length / 3)];

    public static long[] Taken(this Ledger ledger) => ledger.Totals[(ledger.Totals.Length / 3)..(2 * ledger.Totals.Length / 3)];

    public static Ledger LedgerWith(this Node node, int id) => node.LedgerOf(node.Links.Find(id));

    /// <summary>A node's lanes and all it has handed over on balance. Gossip can never change this.</summary>
    public static long[] Books(this Node node) =>
    [
        .. node.Lanes().Select((value, lane) => node.Places().Aggregate(value, (sum, link) => sum + node.LedgerOf(link).Given()[lane] - node.LedgerOf(link).Taken()[lane])),
    ];

    /// <summary>Everything that a frame could make a node believe.</summary>
    public static string Beliefs(this Node node) => string.Join(
        ' ',
        [
            .. node.Lanes(), node.Alarm, node.Pending, node.LatestDecision.Round, node.LiveNodes, node.Weight, node.Health, node.HasNews,
            .. node.Places().Where(link => link.Id != 0).SelectMany(link => (object[])
                [link.Id, link.Session, link.Sequence, link.BeaconSequence, link.HeardAt, link.TwoWay]),
            .. node.Gossip is RunningTotals
                ? node.Totals().Heads.TakeWhile(head => head != 0)
                : node.Places().SelectMany(link => node.LedgerOf(link).Given().Concat(node.LedgerOf(link).Taken())),
        ]);
}
