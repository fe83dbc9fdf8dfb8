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

    // How long new settings wait for a decision to be made and delivered, which a restart would lose.
    private const int LongestRestartWaitMs = 10_000;

    private readonly StationSettings _settings;
    private readonly ISensor _sensor;
    private readonly IFrameLink? _link;
    private readonly Routes? _routes;
    private readonly RemoteSettings? _remote;
    private readonly Readings _readings = new();
    private readonly SteadyClock _clock = new();
    private readonly int _slotMs;
    private readonly int _pulseMs;
    private readonly int _turnMs;
    private readonly long _phaseMs;
    private long _nextSlotMs;
    private long _nextTurnMs;
    private long _nextPulseMs;
    private long _updatedAtMs;

    public readonly Node Node;

    /// <summary>Null where the settings name no broker.</summary>
    public readonly Reporter? Reporter;

    /// <summary>Called on the station's thread when <see cref="Node.LatestDecision"/> is news.</summary>
    public Action? OnDecision;

    /// <summary>In bytes, for the state. A board sets it, from any thread.</summary>
    public int FreeHeap;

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
        _remote = remote;
        _slotMs = settings.Node.Detection.SlotMs;
        _pulseMs = _slotMs < 4 * LongestPulseMs ? _slotMs / 4 : LongestPulseMs;
        Node = new Node(settings.Node, this, mac, seed);
        _turnMs = _slotMs > Node.TurnsPerSlot ? _slotMs / Node.TurnsPerSlot : 1;
        _phaseMs = Node.TurnsPerSlot > 1 ? PhaseMs(settings.Node.Id, _slotMs) : 0;
        Reporter = settings.Broker is null ? null : new Reporter(settings, Node, _readings, remote, broker!, seed);
    }

    /// <summary>New settings are stored. The host should reboot, or build a new station from them.</summary>
    public bool WantsRestart { get; private set; }

    /// <summary>Does what is due, and gives the milliseconds until the next call: from 1 to 250.</summary>
    public int Poll(long uptimeMs)
    {
        long now = _clock.Advance(uptimeMs);
        if (now >= _nextSlotMs)
        {
            _nextPulseMs = now + _pulseMs;
            _nextTurnMs = now + _turnMs;
            Slot(now);
        }
        else if (now >= _nextTurnMs)
        {
            _nextTurnMs = now + _turnMs;
            Node.Turn();
        }

        if (now >= _nextPulseMs)
        {
            _nextPulseMs = now + _pulseMs;
            Node.Pulse();
        }

        if (Reporter is not null)
        {
            Report(Reporter, now);
        }

        long nextMs = _nextSlotMs < _nextTurnMs ? _nextSlotMs : _nextTurnMs;
        int waitMs = (int)((nextMs < _nextPulseMs ? nextMs : _nextPulseMs) - now);
        if (_link is not null)
        {
            return waitMs;
        }

        for (int i = 0; i < Mailbox.UsualCapacity && Reporter!.Frames.Take() is byte[] frame; i++)
        {
            Node.Receive(frame, frame.Length);
        }

        return waitMs < Reporter.GossipPollMs ? waitMs : Reporter.GossipPollMs;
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

        Node.Slot(_readings.Values);
        _readings.NoteGiven();
    }

    private void Report(Reporter reporter, long now)
    {
        if (_remote is not null)
        {
            FollowUpdates(_remote, reporter, now);
        }

        reporter.Outbox.FreeHeap = FreeHeap;
        reporter.Outbox.Review(now);
    }

    private void FollowUpdates(RemoteSettings remote, Reporter reporter, long now)
    {
        if (!remote.HasUpdate)
        {
            _updatedAtMs = now;
        }

        remote.Review(now, reporter.IsOnline);
        if (reporter.PublishedSettings.Take() is byte[] message)
        {
            string? refusal = remote.RefusedReason;
            remote.Receive(message);
            reporter.Outbox.WantsState |= remote.RefusedReason != refusal;
        }

        if (remote.HasUpdate)
        {
            bool deciding = Node.Pending != Outcome.None || reporter.WaitingDecisions > 0;
            WantsRestart |= !deciding || now - _updatedAtMs >= LongestRestartWaitMs;
        }
    }
}
