using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;

namespace RcFirmware.Simulation.Networks;

/// <summary>A real <see cref="Core.Node"/> on virtual hardware: a clock of its own, a power switch and a receive queue.</summary>
public sealed class SimulatedBoard : INodeHost
{
    /// <summary>What an ESP32's socket holds while the program is busy.</summary>
    public const int QueueDatagrams = 6;

    private const double PulseSlots = 0.25;

    // At 10 µs an instruction, the slow end of what ESP32s are reported to do. The slot's share includes reporting.
    private const double SlowFrameMs = 6;
    private const double SlowSlotMs = 100;

    private readonly SimulatedNetwork _network;
    private readonly Queue<byte[]> _inbox = new();
    private readonly Rng _rng;
    private readonly double _slotLength;
    private double _busyUntil;
    private double _slotCostSlots;
    private bool _wakeScheduled;
    private bool _pulseScheduled;
    private bool _wasPending;

    // Of the node's turns in a slot. The first takes the reading.
    private int _turn;
    private int _turnsLeft;

    internal SimulatedBoard(SimulatedNetwork network, int index, NodeSettings settings, long seed)
    {
        _network = network;
        _rng = new Rng(seed);
        Index = index;
        Node = Build(settings);
        NextSlotAt = network.Plan.Aligned ? 0 : _rng.Uniform();
        NextTurnAt = NextSlotAt;
        _slotLength = network.Plan.Aligned ? 1 : 1 + (_rng.Between(-1, 1) * network.Plan.DriftPpm * 1e-6);
    }

    public int Index { get; }

    /// <summary>The running node, or the last one to run. A reboot replaces it.</summary>
    public Node Node { get; private set; }

    public bool IsOn { get; private set; } = true;

    /// <summary>How long each received frame keeps the board busy, in slots.</summary>
    public double FrameCostSlots { get; set; }

    /// <summary>Gives readings by <see cref="Quantity"/> at a time, in place of the sensor that the network is run with.</summary>
    public Func<double, double[]>? MultiSensor { get; set; }

    /// <summary>Which of the readings that <see cref="MultiSensor"/> gives only repeat an earlier report.</summary>
    public int HeldMask { get; set; }

    public long FramesDropped { get; private set; }

    internal double NextSlotAt { get; set; }

    internal double NextTurnAt { get; private set; }

    /// <summary>When the node's pending finding was made.</summary>
    internal double FiredAt { get; private set; }

    /// <summary>Sees the node before and after each frame it takes.</summary>
    internal IFrameAudit? Audit { get; set; }

    // Work delays a slot a little; only a pause makes the board miss one.
    private bool IsFree => IsOn && _busyUntil - _network.Time <= FrameCostSlots + _slotCostSlots;

    public void Kill()
    {
        IsOn = false;
        _inbox.Clear();
    }

    /// <summary>Starts afresh, with these settings or as before.</summary>
    public void Reboot(NodeSettings? settings = null)
    {
        Kill();
        Node = Build(settings ?? Node.CurrentSettings);
        IsOn = true;
        _wasPending = false;
    }

    /// <summary>Takes new settings as a board does: while running if it can, or else across a restart.</summary>
    public void Apply(NodeSettings settings)
    {
        if (!Node.TryApply(settings))
        {
            byte[] saved = Node.Save();
            Reboot(settings);
            Node.Resume(saved);
        }
    }

    /// <summary>Freezes the program: slots are missed, and frames queue or drop.</summary>
    public void Pause(double slots) => _busyUntil = Math.Max(_busyUntil, _network.Time + slots);

    /// <summary>Gives the board a slow processor, behind which its queue fills, or one that takes no time.</summary>
    public void SetSlow(bool slow)
    {
        int slotMs = Node.Settings.Detection.SlotMs;
        (FrameCostSlots, _slotCostSlots) = slow ? (SlowFrameMs / slotMs, SlowSlotMs / slotMs) : (0, 0);
    }

    void INodeHost.Send(int recipient, byte[] frame, int length) => _network.Air.Send(Index, recipient, frame, length, _network.Time);

    void INodeHost.Decided(Decision decision) => _network.Report(this, decision);

    /// <summary>Moves the board's clock on to the turn that is due, and gives the time of the next.</summary>
    internal double BeginTurn()
    {
        if (_turnsLeft == 0)
        {
            (_turn, _turnsLeft) = (0, Node.TurnsPerSlot);
            NextSlotAt += _slotLength;
        }

        _turn++;
        _turnsLeft--;
        return NextTurnAt = NextSlotAt - (_slotLength * _turnsLeft / (_turn + _turnsLeft));
    }

    internal void RunTurn(Sensor sensor)
    {
        if (_turn == 1)
        {
            RunSlot(sensor, exchange: true);
        }
        else if (IsFree)
        {
            Node.Turn();
        }
    }

    internal void RunSlot(Sensor sensor, bool exchange)
    {
        if (!IsFree)
        {
            return;
        }

        FiredAt = _wasPending ? FiredAt : _network.Time;
        if (MultiSensor is { } multiSensor)
        {
            double[] readings = multiSensor(_network.Time);
            Node.Slot(readings, HeldMask);
        }
        else if (exchange)
        {
            Node.Slot(sensor(Index, _network.Time));
        }
        else
        {
            Node.Sample(sensor(Index, _network.Time));
        }

        _wasPending = Node.Pending != Outcome.None;
        if (_slotCostSlots > 0)
        {
            _busyUntil = Math.Max(_busyUntil, _network.Time) + _slotCostSlots;
        }
    }

    internal void Exchange()
    {
        if (IsOn && _busyUntil <= _network.Time)
        {
            Node.Exchange();
        }
    }

    internal void Arrive(byte[] frame, int length)
    {
        if (!IsOn)
        {
            return;
        }

        if (_busyUntil <= _network.Time && !_wakeScheduled)
        {
            Take(frame, length);
        }
        else if (_inbox.Count < QueueDatagrams)
        {
            _inbox.Enqueue(frame[..length]);
            ScheduleWake();
        }
        else
        {
            FramesDropped++;
        }
    }

    internal void Wake()
    {
        _wakeScheduled = false;
        if (_busyUntil <= _network.Time && _inbox.TryDequeue(out byte[]? frame))
        {
            Take(frame, frame.Length);
        }

        if (_inbox.Count > 0)
        {
            ScheduleWake();
        }
    }

    internal void Pulse()
    {
        _pulseScheduled = false;
        if (IsFree)
        {
            Node.Pulse();
        }
    }

    private Node Build(NodeSettings settings) => new(settings, this, DesktopFrameMac.For(settings), _rng.NextInt64());

    private void Take(byte[] frame, int length)
    {
        Audit?.Before(this);
        Node.Receive(frame, length);
        Audit?.After(this, frame);
        _busyUntil = _network.Time + FrameCostSlots;
        _wasPending = _wasPending && Node.Pending != Outcome.None;
        if (Node.HasNews && !_pulseScheduled)
        {
            // Pulses fall on the quarters of the board's own slot.
            _pulseScheduled = true;
            _network.Schedule(this, pulse: true, _network.Time + ((NextSlotAt - _network.Time) % PulseSlots));
        }
    }

    private void ScheduleWake()
    {
        if (!_wakeScheduled)
        {
            _wakeScheduled = true;
            _network.Schedule(this, pulse: false, Math.Max(_busyUntil, _network.Time));
        }
    }
}

/// <summary>Watches a board take frames.</summary>
internal interface IFrameAudit
{
    long FramesChecked { get; }

    void Before(SimulatedBoard board);

    void After(SimulatedBoard board, byte[] frame);
}
