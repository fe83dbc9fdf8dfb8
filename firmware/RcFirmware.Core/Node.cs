using System;
using RcFirmware.Core.Agreement;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Gossip;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;
using RcFirmware.Core.Tasks;
using RcFirmware.Core.Totals;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core;

/// <summary>
/// One running-consensus node. Readings and frames come in; frames and decisions go out through
/// its host. It has no clock, only its count of slots, and allocates only when a neighbour first appears.
/// Call it from one thread at a time.
/// </summary>
public sealed partial class Node
{
    /// <summary>What <see cref="SlotsUntilReady"/> gives for a quantity of which no readings come.</summary>
    public const int NoReadings = -1;

    private readonly FramePort _port;
    private readonly Handshake _handshake;
    private readonly Beacons _beacons;
    private readonly BeaconSchedule _schedule;
    private readonly Conflicts _conflicts;
    private readonly RollCall _roll;
    private readonly Rounds _rounds;
    private readonly long[] _verdicts = new long[(int)Verdict.Unproven + 1];
    private readonly Turns _turns;
    private Sensors _sensors;
    private Inference _task;
    private int _now = Counter.First;

    internal readonly LinkTable Links;
    internal readonly IGossip Gossip;

    /// <param name="mac">Null only where the settings say <c>key = none</c>.</param>
    /// <param name="seed">
    /// Random, and new at every boot: it is what makes frames from an earlier boot worthless.
    /// </param>
    public Node(NodeSettings settings, INodeHost host, IFrameMac? mac, long seed)
    {
        if ((mac is null) != (settings.Key is null))
        {
            throw new ArgumentException("A MAC is needed with a key, and only then.");
        }

        var hostPort = new HostPort(host);
        var random = new SeededRandom(seed);
        var timing = new Timing(settings.Detection);
        int boot = (random.Below(1 << 16) << 16) | random.Below(1 << 16);
        Settings = CurrentSettings = settings;
        _turns = new Turns(settings.Detection, random.Below(1000) / 1000.0);
        Links = new LinkTable(random, timing.Silence);
        _sensors = new Sensors(settings.Sensors);
        _port = new FramePort(settings, hostPort, mac);
        _conflicts = new Conflicts(settings.Id, timing, random);
        _roll = new RollCall(settings.Id, timing, Links, _conflicts);
        Gossip = GossipFor(settings, boot, random);
        _task = Inference.For(settings.Detection, _sensors.Each, Gossip.Sums);
        Links.PlainTerms = PlainTerms(settings, _task);
        Links.OwnTerms = OwnTerms(settings, _task) ?? Links.PlainTerms;
        _rounds = new Rounds(settings, hostPort, _task, Links, _roll, Gossip, boot);
        _handshake = new Handshake(settings, boot, _port, Links, _roll, _conflicts, Gossip);
        _beacons = new Beacons(settings.Id, boot, _port, Links, _handshake, _roll, _rounds);

        int firstBeacon = 1 + random.Below(timing.Beacon);
        _schedule = new BeaconSchedule(settings.Id, timing.Beacon, firstBeacon, _beacons, _roll, Links, _conflicts);
    }

    /// <summary>Those that the node started with.</summary>
    public readonly NodeSettings Settings;

    /// <summary>Those in force: <see cref="Settings"/>, or the last that <see cref="TryApply"/> took.</summary>
    public NodeSettings CurrentSettings { get; private set; }

    /// <summary>
    /// The statistic as it was last judged; for the estimate task, the estimate, or NaN before any reading.
    /// </summary>
    public double Statistic => _task.Statistic;

    /// <summary>The node's own Page sum in a bank or a hybrid, else 0.</summary>
    public double LoneStatistic => _task is PageTest page ? page.LoneStatistic : 0;

    /// <summary>NaN where the task has none.</summary>
    public double Threshold => _task.Threshold;

    /// <summary>The sequential test's threshold for h0, else NaN.</summary>
    public double LowerThreshold => _task.LowerThreshold;

    /// <summary>The change that the network is in alarm about, or <see cref="Outcome.None"/>.</summary>
    public Outcome Alarm => _rounds.Alarm.Change;

    /// <summary>
    /// The furthest that this node's own reading has moved in the latest alarm, in the sensor's units.
    /// </summary>
    public double AlarmChange => LatestDecision.IsLimit ? 0 : ChangeOf(LatestDecision.Quantity, LatestDecision.Outcome);

    /// <summary>
    /// Has the bit <c>1 &lt;&lt; i</c> for each of its <see cref="NodeSettings.Limits"/> that this node's reading
    /// has passed, until the reading is back.
    /// </summary>
    public int LimitsPassed => _rounds.Alarm.Limits is { } limits ? limits.PassedMask() : 0;

    /// <summary>What this node has found by itself and the network has yet to decide.</summary>
    public Outcome Pending => _rounds.Finding.Outcome;

    public Decision LatestDecision => _rounds.Latest;

    public Health Health
    {
        get
        {
            Health health = _conflicts.IsSuspended ? Health.DuplicateId : _sensors.Health;
            return health == Health.Ok && _task is PageTest { ReportsLeap: true } ? Health.Leap : health;
        }
    }

    /// <summary>The nodes believed alive, this one included.</summary>
    public int LiveNodes => _roll.Live.Count;

    /// <summary>The M that evidence is multiplied by. It follows <see cref="LiveNodes"/> upward with a lag.</summary>
    public int Weight => Gossip.Sums.Weight;

    /// <summary>The live nodes whose evidence this one has no room for: 0 unless running totals are overfull.</summary>
    public int UncountedNodes => Gossip is RunningTotals && LiveNodes > DetectionSettings.MaxTotalsNodes
        ? LiveNodes - DetectionSettings.MaxTotalsNodes
        : 0;

    /// <summary>Whether the node still holds back its evidence while it looks for a network.</summary>
    public bool IsJoining =>
        _schedule.SlotsToJoin > 0 && Gossip.IsNewcomer && Settings.Detection.Task != NodeTask.Estimate;

    /// <summary>Whether the node cannot yet see a small change in some quantity, for want of its baseline.</summary>
    public bool IsLearning => Settings.Detection.Task != NodeTask.Estimate && _sensors.AreLearning();

    /// <summary>Whether the node detects on every quantity of which readings come.</summary>
    public bool IsReady => !IsLearning && !IsJoining;

    /// <summary>Whether <see cref="Pulse"/> would send anything.</summary>
    public bool HasNews => _schedule.HasNews;

    /// <summary>The equal parts of a slot. The reading begins the first, and <see cref="Turn"/> each other.</summary>
    public int TurnsPerSlot => _turns.PerSlot;

    public int NeighbourCount => Links.PartnerCount;

    /// <summary>
    /// The same as <see cref="AlarmChange"/>, for the latest alarm about this quantity and direction.
    /// </summary>
    public double ChangeOf(Quantity quantity, Outcome change) =>
        _task is PageTest page ? page.ChangeOf(quantity, change) : 0;

    /// <summary>
    /// The most slots with a reading until the node detects on that quantity, or <see cref="NoReadings"/>.
    /// It needs a baseline, and to have found a network or given up looking.
    /// </summary>
    public int SlotsUntilReady(Quantity quantity)
    {
        if (_sensors.Of(quantity) is not { } sensor || double.IsNaN(sensor.Reading))
        {
            return NoReadings;
        }

        int learning = Settings.Detection.Task == NodeTask.Estimate ? 0 : sensor.Baseline.ReadingsUntilReady;
        int joining = IsJoining ? _schedule.SlotsToJoin : 0;
        return learning > joining ? learning : joining;
    }

    public int NeighbourId(int index) => Links.Partners[index].Id;

    /// <summary>The share of that neighbour's recent beacons that were lost.</summary>
    public double NeighbourLoss(int index) => 1 - (1 / Links.Partners[index].BeaconsPerArrival);

    public Conflict ConflictWith(int id) => _conflicts.Of(id, _now);

    public long Frames(Verdict verdict) => _verdicts[(int)verdict];

    /// <summary>Runs one slot: <see cref="Sample"/>, then the exchanges that are due.</summary>
    /// <param name="reading">NaN if the sensor gave none.</param>
    public void Slot(double reading)
    {
        Sample(reading);
        Share(isFirstTurn: true);
    }

    /// <summary>Runs one slot with readings of several quantities.</summary>
    /// <param name="byQuantity">Indexed by <see cref="Quantity"/>, with NaN where the sensor gave none.</param>
    public void Slot(double[] byQuantity) => Slot(byQuantity, 0);

    /// <summary>Runs one slot in which some values only repeat an earlier report, and so cannot confirm it.</summary>
    /// <param name="heldMask">Has the bit <c>1 &lt;&lt; quantity</c> for each of those.</param>
    public void Slot(double[] byQuantity, int heldMask)
    {
        _sensors.Take(byQuantity, heldMask);
        _rounds.Alarm.Limits?.Take(byQuantity, heldMask);
        Step();
        Share(isFirstTurn: true);
    }

    /// <summary>
    /// Runs a slot in which nothing is measured or tested. A host that runs a whole network can run many at once,
    /// so that the nodes count one another again without waiting.
    /// </summary>
    public void MembershipSlot()
    {
        EndSlot(++_now);
        Share(isFirstTurn: true);
    }

    /// <summary>
    /// Starts the exchange that is due in the next of the slot's <see cref="TurnsPerSlot"/>. The exchanges of
    /// turns that are never taken go together at the next slot, where they mix less well.
    /// </summary>
    public void Turn()
    {
        if (_turns.Left == 0)
        {
            return;
        }

        // Under the thesis's rule, all evidence is judged whole in the next slot.
        if (Settings.Detection.Rule == SharingRule.Settled)
        {
            Gossip.Sums.Turn(_turns.PerSlot);
        }

        Share(isFirstTurn: false);
    }

    /// <summary>Judges the slot that has ended, and begins the next with this reading of the first quantity.</summary>
    public void Sample(double reading)
    {
        _sensors.Take(reading);
        _rounds.Alarm.Limits?.Take(reading);
        Step();
    }

    /// <summary>
    /// Starts an average with one neighbour, chosen at random: leave time for its reply before the next.
    /// Under running totals it sends the slot's one frame.
    /// </summary>
    public void Exchange()
    {
        if (!_conflicts.IsSuspended)
        {
            Gossip.Send(1, _now);
        }
    }

    /// <summary>
    /// Passes on news without waiting for the next slot. Call it about four times a slot, and
    /// a decision crosses the network so much the faster.
    /// </summary>
    public void Pulse() => _schedule.Pulse();

    /// <summary>Takes any bytes at all. What is not a fresh, authentic frame is counted and dropped.</summary>
    public Verdict Receive(byte[] frame, int length)
    {
        Verdict verdict = _port.Check(frame, length);
        if (verdict == Verdict.Accepted)
        {
            var kind = (FrameKind)(frame[Frame.Kind] & ~Frame.SignedFlag);
            int body = length - _port.TagBytes;
            verdict = kind switch
            {
                FrameKind.Request or FrameKind.Reply or FrameKind.Totals => ReceiveGossip(kind, frame, body),
                FrameKind.Beacon => _beacons.Receive(frame, body, _now),
                _ => _handshake.Receive(kind, frame, _now),
            };
        }

        _verdicts[(int)verdict]++;
        return verdict;
    }

    /// <summary>Forgets the moving baseline. Call it after a gap in time, across which a level means nothing.</summary>
    public void RestartBaseline() => _sensors.Restart();

    /// <summary>
    /// Says that so many slots were missed. The baseline is learnt again only if no leap came meanwhile.
    /// </summary>
    public void SkipSlots(long slots) => _sensors.Skip(slots);

    internal byte[] ConflictsById() => _conflicts.ById(_now);

    // A bank shares no sums, and averaging none sends nothing.
    private IGossip GossipFor(NodeSettings settings, int boot, SeededRandom random)
    {
        int sums = Inference.CountOfSums(settings.Detection);
        SumKind kind = Inference.KindOfSums(settings.Detection);
        return settings.Detection.Rule == SharingRule.Totals && sums > 0
            ? new RunningTotals(settings, sums, kind, boot, _port, Links, _roll)
            : new Averaging(sums, kind, settings.Detection.Settling, _turns.PerSlot, _port, Links, random);
    }

    private void Step()
    {
        int now = ++_now;

        // Neither a fire nor a limit waits for the network to be found.
        if (_schedule.SlotsToJoin > 0 && (_sensors.ShowCertainChange || LimitsPassed != 0))
        {
            _schedule.StopJoining();
        }

        if (!_conflicts.IsSuspended && !(_schedule.SlotsToJoin > 0 && IsJoining))
        {
            _rounds.Consider(_task.Step(), now);
        }

        EndSlot(now);
    }

    private void EndSlot(int now)
    {
        _roll.Tick(now);
        if (_rounds.Advance(now))
        {
            _roll.Announce();
        }

        _schedule.EndSlot(now);
    }

    private void Share(bool isFirstTurn)
    {
        int due = _turns.Take(isFirstTurn);
        if (!_conflicts.IsSuspended)
        {
            Gossip.Send(due, _now);
        }
    }

    private Verdict ReceiveGossip(FrameKind kind, byte[] frame, int length)
    {
        if (_conflicts.IsSuspended)
        {
            return Verdict.Overheard;
        }

        Verdict verdict = Gossip.Receive(kind, frame, length, _now);
        if (verdict == Verdict.Accepted && Gossip.RoundsDiffer)
        {
            _roll.Announce();
        }

        return verdict;
    }
}
