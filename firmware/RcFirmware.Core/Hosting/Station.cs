using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Time;
using RcFirmware.Core.Updates;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Hosting;

/// <summary>
/// A <see cref="Core.Node"/> in real time, as boards and desktops both run it. One thread calls
/// <see cref="Poll"/>, waits for frames for as long as that says, and gives each to <see cref="Receive"/>.
/// Another polls the <see cref="Reporter"/>, so that detection never waits for the broker.
/// </summary>
public sealed class Station : INodeHost
{
    private const int LongestPulseMs = 250;

    private readonly ISensor _sensor;
    private readonly IFrameLink? _link;
    private readonly Routes? _routes;
    private readonly Changeover? _changeover;
    private readonly Readings _readings = new();
    private readonly SteadyClock _clock = new();
    private readonly int _slotMs;
    private readonly int _pulseMs;
    private readonly int _turnMs;
    private readonly long _phaseMs;
    private StationSettings _settings;
    private long _nextSlotMs;
    private long _nextTurnMs;
    private long _nextPulseMs;
    private long _nextDueMs;

    public readonly Node Node;

    /// <summary>Null where the settings name no broker.</summary>
    public readonly Reporter? Reporter;

    /// <summary>Called on the station's thread when <see cref="Node.LatestDecision"/> is news.</summary>
    public Action? OnDecision;

    /// <summary>In bytes, for the state. A board sets it, from any thread.</summary>
    public int FreeHeap;

    /// <summary>The name of a board's image, for the state.</summary>
    public string? Image;

    /// <param name="link">Null only where frames travel over MQTT.</param>
    /// <param name="broker">Null only where the settings name no broker.</param>
    /// <param name="mac">Null only where the settings say <c>key = none</c>.</param>
    /// <param name="seed">Random, and new at every boot.</param>
    public Station(
        StationSettings settings, ISensor sensor, IFrameLink? link, IBrokerClient? broker, IFrameMac? mac, long seed)
        : this(settings, sensor, link, broker, mac, seed, null)
    {
    }

    /// <param name="remote">What gave the settings, or null where none may come over the air.</param>
    public Station(
        StationSettings settings,
        ISensor sensor,
        IFrameLink? link,
        IBrokerClient? broker,
        IFrameMac? mac,
        long seed,
        RemoteSettings? remote)
    {
        if ((link is null && settings.Link != LinkKind.Mqtt) || (broker is null && settings.Broker is not null))
        {
            throw new ArgumentException("Missing port.");
        }

        _settings = settings;
        _sensor = sensor;
        _link = settings.Link == LinkKind.Mqtt ? null : link;
        _routes = settings.Link == LinkKind.Unicast ? new Routes(settings.Peers, link!) : null;
        _slotMs = settings.Node.Detection.SlotMs;
        _pulseMs = _slotMs < 4 * LongestPulseMs ? _slotMs / 4 : LongestPulseMs;
        Node = new Node(settings.Node, this, mac, seed);
        _turnMs = _slotMs > Node.TurnsPerSlot ? _slotMs / Node.TurnsPerSlot : 1;
        _phaseMs = Node.TurnsPerSlot > 1 ? PhaseMs(settings.Node.Id, _slotMs) : 0;
        Reporter = settings.Broker is null ? null : new Reporter(settings, Node, _readings, remote, broker!, seed);
        _changeover = remote is null || Reporter is null ? null : new Changeover(remote, Node, Reporter);
        if (remote?.TakeKept() is { } saved)
        {
            Node.Resume(saved);
        }
    }

    /// <summary>Those in force. Most that come over the air take effect while the station runs.</summary>
    public StationSettings Settings => _settings;

    /// <summary>
    /// New settings are stored that a running node cannot take. The host should reboot, or build a new station.
    /// </summary>
    public bool WantsRestart => _changeover is { WantsRestart: true };

    /// <summary>Does what is due, and gives the milliseconds until the next call: from 1 to 250.</summary>
    public int Poll(long uptimeMs)
    {
        // Most calls only follow a frame, and a board must see in few instructions that nothing is due.
        long now = _clock.Advance(uptimeMs);
        if (now >= _nextDueMs)
        {
            RunDue(now);
        }

        int waitMs = (int)(_nextDueMs - now);
        return _link is null ? ReceiveFromBroker(Reporter!, waitMs) : waitMs;
    }

    /// <summary>
    /// Keeps the node's baselines for a start that follows within seconds, where it takes settings over the air.
    /// The station has done so by itself when it <see cref="WantsRestart"/>.
    /// </summary>
    public void SaveForRestart() => _changeover?.SaveNode();

    /// <summary>The station will restart for new settings if there is too little heap to take them running.</summary>
    internal void WatchHeap(HeapMeter measure)
    {
        if (_changeover is not null)
        {
            _changeover.MeasureHeap = measure;
        }
    }

    /// <summary>Takes any datagram from the link.</summary>
    /// <param name="source">Its sender's address. Only a unicast link needs it.</param>
    public void Receive(byte[] frame, int length, long source)
    {
        if (_routes is null)
        {
            Node.Receive(frame, length);
        }
        else
        {
            _routes.Deliver(Node, frame, length, source);
        }
    }

    public void Send(int recipient, byte[] frame, int length)
    {
        if (_link is null)
        {
            Reporter!.Outbox.AddFrame(recipient, frame, length);
        }
        else if (_routes is null)
        {
            _link.Send(0, frame, length);
        }
        else
        {
            _routes.Send(recipient, frame, length, Node.Links);
        }
    }

    public void Decided(Decision decision)
    {
        Reporter?.Outbox.AddDecision(decision);
        OnDecision?.Invoke();
    }

    // A node judges the others' readings when it takes its own. Nodes that start together would therefore all
    // wait a whole slot, unless their slots begin at different times. The golden ratio spreads any run of ids evenly.
    private static long PhaseMs(int id, long slotMs) => slotMs * (id * 618 % 1000) / 1000;

    private void RunDue(long now)
    {
        bool isSlot = now >= _nextSlotMs;
        bool isPulse = isSlot || now >= _nextPulseMs;
        if (isSlot)
        {
            _nextTurnMs = now + _turnMs;
            Slot(now);
        }
        else if (now >= _nextTurnMs)
        {
            _nextTurnMs = now + _turnMs;
            Node.Turn();
        }

        if (isPulse)
        {
            _nextPulseMs = now + _pulseMs;
            Pulse(now, isSlot);
        }

        long nextMs = _nextSlotMs < _nextTurnMs ? _nextSlotMs : _nextTurnMs;
        _nextDueMs = nextMs < _nextPulseMs ? nextMs : _nextPulseMs;
    }

    private void Pulse(long now, bool afterSlot)
    {
        // A slot has passed on its own news.
        if (!afterSlot)
        {
            Node.Pulse();
        }

        if (Reporter is not null)
        {
            Report(Reporter, now, afterSlot);
        }
    }

    // Slots missed in a pause are skipped: a burst of readings from one instant would count as many.
    private void Slot(long now)
    {
        long slot = (now + _phaseMs) / _slotMs;
        long missed = slot - ((_nextSlotMs + _phaseMs) / _slotMs);
        _nextSlotMs = ((slot + 1) * _slotMs) - _phaseMs;
        if (missed > 0)
        {
            Node.SkipSlots(missed);
        }

        Sample();
        if (_settings.Survey)
        {
            Reporter!.Outbox.AddReading(slot);
        }
    }

    private void Sample()
    {
        int first = (int)_settings.Node.Sensor.Quantity;
        if (_sensor is IMultiSensor several)
        {
            several.ReadAll(_readings.Values);
        }
        else
        {
            _readings.Values[first] = _sensor.Read();
        }

        var holding = _sensor as IHoldingSensor;
        if (holding is not null && holding.IsReplaced)
        {
            Node.RestartBaseline();
        }

        Node.Slot(_readings.Values, holding is null ? 0 : holding.HeldMask);
        _readings.NoteGiven();
    }

    private void Report(Reporter reporter, long now, bool afterSlot)
    {
        if (_changeover is not null)
        {
            _settings = _changeover.Review(_settings, now);
        }

        reporter.Outbox.FreeHeap = FreeHeap;
        reporter.Outbox.Image = Image;
        reporter.Outbox.Review(now, afterSlot);
    }

    private int ReceiveFromBroker(Reporter reporter, int waitMs)
    {
        for (int i = 0; i < Mailbox.UsualCapacity && reporter.Frames.Count > 0; i++)
        {
            byte[] frame = (byte[])reporter.Frames.Take()!;
            Node.Receive(frame, frame.Length);
        }

        return waitMs < reporter.IdlePollMs ? waitMs : reporter.IdlePollMs;
    }
}
