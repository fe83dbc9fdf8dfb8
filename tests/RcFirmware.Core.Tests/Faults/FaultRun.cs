using RcFirmware.Core.Decisions;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Totals;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Core.Tests.Faults;

/// <summary>
/// One seed of the fault simulation: a random network and task, a storm of faults, then calm.
/// Counters start just short of their wrap, so every run crosses it during the storm.
/// </summary>
internal sealed class FaultRun
{
    private const int StormSlots = 600;
    private const int RecoverySlots = 1500;

    private static readonly string[] Topologies = ["complete", "complete", "ring:1", "ring:2", "line", "grid", "geometric:0.6"];
    private static readonly string[] Tasks =
    [
        "mean = 0; shift = 0.5; settling = 0.1; threshold = 40",
        "mean = 0; shift = 0.5; direction = up; settling = 0.1; statistic = hybrid; threshold = 40; lone-threshold = 16",
        "mean = 0; shift = 1; statistic = bank; threshold = 18",
        "task = sprt; shift = 0.4; settling = 0.1; error = 1e-9",
        "task = fss; shift = 1; samples = 40; mixing = 30; error = 1e-4",
        "task = estimate; forgetting = 50s",
    ];

    private readonly Rng _rng;
    private readonly SimulatedNetwork _network;
    private readonly ModelSensor _model;
    private readonly IFrameAudit _audit;
    private readonly bool _mayCut;
    private readonly Dictionary<int, List<(string Decision, int LiveNodes)>> _commits = [];
    private readonly Dictionary<Node, int> _lastPublished = [];
    private bool _changed;
    private bool _strict;

    public FaultRun(int seed, string rule)
    {
        _rng = new Rng(seed);
        int nodes = 5 + _rng.Below(8);
        SettingsFile settings = Bench.File($"{Tasks[seed % Tasks.Length]}; rule = {rule}");
        var plan = new NetworkPlan(settings, Topology.Parse(Topologies[_rng.Below(Topologies.Length)], nodes, seed))
        {
            Authenticated = _rng.Chance(0.05),
            DriftPpm = 2000,
            Radio = seed % 5 == 0 ? Radio.Wifi : Radio.Ideal,
        };
        _network = new SimulatedNetwork(plan, seed);
        _model = new ModelSensor(_network.Detection, seed);
        _audit = _network.Boards[0].Node.Gossip is RunningTotals ? new TotalsAudit(_network) : new LedgerAudit();
        _mayCut = _rng.Chance(0.75);
        _network.Air.BroadcastsAll = _rng.Chance(0.3);
        foreach (SimulatedBoard board in _network.Boards)
        {
            (board.Audit, board.FrameCostSlots) = (_audit, _network.Air.BroadcastsAll ? 0.02 : 0);
        }
    }

    public long FramesAudited => _audit.FramesChecked;

    public long FramesDropped => _network.Boards.Sum(board => board.FramesDropped);

    public int Decisions => _network.Decisions.Count;

    public override string ToString() =>
        $"{_network.Plan.Describe()}, {_network.Detection.Task} {_network.Detection.Statistic}, slot {_network.Time}";

    public void Run()
    {
        _network.Form();
        _network.Published += CheckAgreement;

        // Where all are in range and none is cut off, no round may ever be decided twice.
        _strict = !_mayCut && _network.Plan.Topology.Name == "complete";
        var faults = new FaultSchedule(_network, _rng, _mayCut);
        for (int slot = 0; slot < StormSlots; slot++)
        {
            _changed ^= _rng.Chance(0.01);
            faults.Advance();
            _network.Step(Read);
            CheckBounds();
        }

        faults.Stop();
        _changed = false;
        _network.Run(100, Read);
        _network.RunUntil(IsWhole, Read, RecoverySlots, "every node to count the network and agree");
        _strict = true;
        _commits.Clear();
        CheckItWorks();
    }

    private double Read(int node, double time) => _model.Draw(_changed);

    private bool IsWhole() => _network.Running().All(node =>
        node.Weight == _network.Plan.Nodes && node.LiveNodes == node.Weight && !node.IsJoining
        && node.Health == Health.Ok && node.Alarm == Outcome.None
        && Describe(node.LatestDecision) == Describe(_network.Boards[0].Node.LatestDecision));

    private static string Describe(Decision decision) =>
        $"{decision.Round} {decision.Outcome} {decision.FirstId} {decision.FirstBoot} {decision.FirstName()}";

    private void CheckBounds()
    {
        foreach (Node node in _network.Running())
        {
            // These run millions of times, and a plain assertion costs a fraction of the others.
            int nodes = _network.Plan.Nodes;
            Assert.True(node.NeighbourCount < nodes, "A node has more neighbours than there are.");
            Assert.True(node.LiveNodes >= 1 && node.LiveNodes <= nodes, "A node counts nodes that do not exist.");
            Assert.True(node.Weight >= 1 && node.Weight <= nodes, "A node's M is out of range.");
            Assert.True(Array.TrueForAll(node.Lanes(), lane => Math.Abs(lane / Fixed.One) < 2000), "A lane has run away.");
            Assert.True(node.Health != Health.DuplicateId, "A node believes in a twin.");
        }
    }

    private void CheckAgreement(SimulatedBoard board, Decision decision)
    {
        Assert.True(decision.Round > _lastPublished.GetValueOrDefault(board.Node), "A node published a round twice, or out of order.");
        _lastPublished[board.Node] = decision.Round;
        if (!decision.IsOwn)
        {
            bool wasMade = !_commits.TryGetValue(decision.Round, out var made)
                || made.Exists(commit => commit.Decision == Describe(decision));
            Assert.True(wasMade, "A node published what none decided.");
            return;
        }

        // Two sides of a partition each decide for themselves. But one of them must have known that it was not the whole.
        _commits.TryAdd(decision.Round, []);
        int nodes = _network.Plan.Nodes;
        Assert.False(
            _commits[decision.Round].Exists(other => _strict || (other.LiveNodes == nodes && board.Node.LiveNodes == nodes && !_mayCut)),
            $"Round {decision.Round} was decided twice.");
        _commits[decision.Round].Add((Describe(decision), board.Node.LiveNodes));
    }

    private void CheckItWorks()
    {
        _changed = true;
        if (_network.Detection.Task == NodeTask.Estimate)
        {
            // Forgetting over 50 slots averages about 100 samples a node; allow six deviations, and for slow mixing.
            _network.Run(400, Read);
            Assert.All(_network.Running(), node => Assert.InRange(node.Statistic - _network.Detection.Shift, -0.35, 0.35));
            return;
        }

        int before = _network.Boards[0].Node.LatestDecision.Round;
        Outcome expected = _network.Detection.Task == NodeTask.Page ? Outcome.ChangeUp : Outcome.H1;
        _network.RunUntil(
            () => _network.Running().All(node =>
                _lastPublished.GetValueOrDefault(node) > before && node.LatestDecision.Outcome == expected),
            Read,
            RecoverySlots,
            "every node to publish the change");
    }
}
