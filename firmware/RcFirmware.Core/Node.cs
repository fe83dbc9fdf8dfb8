using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Gossip;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core;

/// <summary>
/// One running-consensus node. Readings and frames come in; frames and decisions go out through
/// its host. It has no clock, only its count of slots, and allocates nothing once it is built.
/// Call it from one thread at a time.
/// </summary>
public sealed class Node
{
    // Bounds the traffic of a network that is deciding.
    private const int PulsesPerSlot = 4;

    private readonly Conditioner _sensor;
    private readonly FramePort _port;
    private readonly Handshake _handshake;
    private readonly Beacons _beacons;
    private readonly Conflicts _conflicts;
    private readonly RollCall _roll;
    private readonly Rounds _rounds;
    private readonly long[] _verdicts = new long[(int)Verdict.Unproven + 1];
    private readonly double _exchangeRate;
    private readonly int _beaconSlots;
    private double _exchangesOwed;
    private int _now = Counter.First;
    private int _slotsToBeacon;
    private int _slotsToJoin;
    private int _pulsesLeft;

    internal readonly Inference Task;
    internal readonly LinkTable Links;
    internal readonly Averaging Averaging;

    /// <param name="mac">Null only where the settings say <c>key = none</c>.</param>
    /// <param name="seed">Random, and new at every boot: it is what makes frames from an earlier boot worthless.</param>
    public Node(NodeSettings settings, INodeHost host, IFrameMac? mac, long seed)
    {
        if ((mac is null) != (settings.Key is null))
        {
            throw new ArgumentException("A MAC is needed with a key, and only then.");
        }

        var dice = new Dice(seed);
        var timing = new Timing(settings.Detection);
        int boot = (dice.Roll(1 << 16) << 16) | dice.Roll(1 << 16);
        Settings = settings;
        Task = Inference.For(settings.Detection);
        Links = new LinkTable(Task.Lanes.Length, dice, timing.Silence);
        _sensor = new Conditioner(settings.Sensor);
        _port = new FramePort(settings, Task.Lanes.Length, host, mac);
        Averaging = new Averaging(Task.Lanes, Task.IsAdopted, _port, Links, dice);
        _conflicts = new Conflicts(settings.Id, timing, dice);
        _roll = new RollCall(settings.Id, timing, Links, _conflicts);
        _rounds = new Rounds(settings, host, Task, _roll, Averaging, boot);
        _handshake = new Handshake(settings, boot, _port, Links, _roll, _conflicts);
        _beacons = new Beacons(settings.Id, boot, _port, Links, _handshake, _roll, _rounds);

        _exchangeRate = settings.Detection.ExchangeRate;
        _exchangesOwed = dice.Roll(1000) / 1000.0;
        _beaconSlots = timing.Beacon;
        _slotsToBeacon = 1 + dice.Roll(_beaconSlots);
        _slotsToJoin = Timing.JoinSlots;
    }

    public readonly NodeSettings Settings;

    /// <summary>The statistic as it was last judged; for the estimate task, the estimate, or NaN before any reading.</summary>
    public double Statistic => Task.Statistic;

    /// <summary>The node's own Page sum in a bank or a hybrid, else 0.</summary>
    public double LoneStatistic => Task is PageTest page ? page.LoneStatistic : 0;

    /// <summary>NaN where the task has none.</summary>
    public double Threshold => Task.Threshold;

    /// <summary>The sequential test's threshold for h0, else NaN.</summary>
    public double LowerThreshold => Task.LowerThreshold;

    /// <summary>The change that the network is in alarm about, or <see cref="Outcome.None"/>.</summary>
    public Outcome Alarm => Task.Alarm;

    /// <summary>What this node has found by itself and the network has yet to decide.</summary>
    public Outcome Pending => _rounds.Pending;

    public Decision LatestDecision => _rounds.Latest;

    public Health Health => _conflicts.Benched ? Health.DuplicateId : _sensor.State;

    /// <summary>The nodes believed alive, this one included.</summary>
    public int LiveNodes => _roll.Live.Count;

    /// <summary>The M that evidence is multiplied by. It follows <see cref="LiveNodes"/> upward with a lag.</summary>
    public int Weight => Task.Weight;

    /// <summary>Whether the node still holds back its evidence while it looks for a network.</summary>
    public bool IsJoining => _slotsToJoin > 0 && Averaging.Newcomer && Settings.Detection.Task != NodeTask.Estimate;

    /// <summary>Whether <see cref="Pulse"/> would send anything.</summary>
    public bool HasNews => _roll.News && _pulsesLeft > 0;

    public int NeighbourCount => Links.PartnerCount;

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
        _exchangesOwed += _exchangeRate;
        int due = (int)_exchangesOwed;
        _exchangesOwed -= due;
        if (due > 0 && !_conflicts.Benched)
        {
            Averaging.Request(due, _now);
        }
    }

    /// <summary>Judges the slot that has ended, and begins the next with this reading.</summary>
    public void Sample(double reading)
    {
        int now = ++_now;
        bool scored = _sensor.Take(reading);
        if (!_conflicts.Benched && !(_slotsToJoin > 0 && IsJoining))
        {
            Task.Pace = Averaging.Pace.Value;
            _rounds.Consider(Task.Step(_sensor, scored, reading), now);
        }

        _roll.Tick(now);
        _roll.News |= _rounds.Advance(now);
        if (_slotsToJoin > 0)
        {
            // A booted node calls out every slot at first, to be found sooner.
            _roll.News |= Links.PartnerCount == 0 && _slotsToJoin > Timing.JoinSlots - Timing.PatienceSlots;
            _slotsToJoin--;
        }

        if (--_slotsToBeacon == 0)
        {
            _slotsToBeacon = _beaconSlots;
            _conflicts.Review(_roll.Live.Has(Settings.Id) && Links.PartnerCount > 0, now);
            Links.Review(now);
            _roll.News = true;
        }

        _pulsesLeft = PulsesPerSlot;
        if (_roll.News)
        {
            Pulse();
        }
    }

    /// <summary>Starts an average with one neighbour, chosen at random. Leave time for its reply before the next.</summary>
    public void Exchange()
    {
        if (!_conflicts.Benched)
        {
            Averaging.Request(1, _now);
        }
    }

    /// <summary>
    /// Passes on news without waiting for the next slot. Call it about four times a slot, and
    /// a decision crosses the network so much the faster.
    /// </summary>
    public void Pulse()
    {
        if (HasNews)
        {
            _pulsesLeft--;
            _beacons.Send();
        }
    }

    /// <summary>Takes any bytes at all. What is not a fresh, authentic frame is counted and dropped.</summary>
    public Verdict Receive(byte[] frame, int length)
    {
        Verdict verdict = _port.Check(frame, length);
        if (verdict == Verdict.Accepted)
        {
            var kind = (FrameKind)(frame[Frame.Kind] & ~Frame.SignedFlag);
            verdict = kind <= FrameKind.Reply ? ReceiveGossip(frame, kind)
                : kind == FrameKind.Beacon ? ReceiveBeacon(frame, length - _port.TagBytes)
                : _handshake.Receive(kind, frame, _now);
        }

        _verdicts[(int)verdict]++;
        return verdict;
    }

    /// <summary>Forgets the moving baseline. Call it after a gap in time, across which a level means nothing.</summary>
    public void RestartBaseline() => _sensor.Restart();

    private Verdict ReceiveGossip(byte[] frame, FrameKind kind)
    {
        Verdict verdict = _conflicts.Benched ? Verdict.Overheard : Averaging.Receive(frame, kind == FrameKind.Request, _now);
        _roll.News |= verdict == Verdict.Accepted && Averaging.RoundsDiffer;
        return verdict;
    }

    private Verdict ReceiveBeacon(byte[] frame, int length)
    {
        Verdict verdict = _beacons.Receive(frame, length, _now);
        if (verdict == Verdict.Accepted && _rounds.Advance(_now))
        {
            _beacons.Send();
        }

        return verdict;
    }
}
