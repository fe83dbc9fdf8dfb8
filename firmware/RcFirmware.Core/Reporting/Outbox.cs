using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// The hand-off between threads. Its methods run on the station's, which alone may read the node,
/// and leave copies for the reporter's. While the broker is away, only decisions are kept.
/// </summary>
internal sealed class Outbox(
    StationSettings settings, Node node, Readings readings, RemoteSettings? remote, Topics topics)
{
    private const int SettingsEveryMs = 60_000;

    private StationSettings _settings = settings;
    private DecisionReport? _lastDecision;
    private long _stateDueMs;
    private long _settingsDueMs;

    // What the last state said. A change in any of these is told at once.
    private Outcome _alarm;
    private Health _health;
    private bool _ready;
    private bool _learning;
    private int _limitsPassed;

    public readonly Mailbox Decisions = new(Mailbox.UsualCapacity);

    /// <summary>States, survey readings and frames: soon replaced by newer ones, and so sent at QoS 0.</summary>
    public readonly Mailbox Messages = new(Mailbox.UsualCapacity);

    public int UptimeSeconds;

    public int DroppedDecisions;

    /// <summary>In bytes, or 0 where the host does not say.</summary>
    public int FreeHeap;

    /// <summary>The board's image, or null.</summary>
    public string? Image;

    /// <summary>Set by the reporter.</summary>
    public bool IsOnline;

    /// <summary>Set by the reporter.</summary>
    public string? RefusedTopic;

    /// <summary>Has a state written early.</summary>
    public bool WantsState;

    public bool IsEmpty => Messages.Count + Decisions.Count == 0;

    /// <summary>Takes the node's state if that is due.</summary>
    /// <param name="afterSlot">Only a slot changes the node's health, which is slow to ask for.</param>
    public void Review(long now, bool afterSlot)
    {
        UptimeSeconds = (int)(now / 1000);
        Decision latest = node.LatestDecision;
        if (latest.Round != 0 && !(_lastDecision is not null && _lastDecision.IsOf(latest)))
        {
            _lastDecision = new DecisionReport(node.Settings, latest, UptimeSeconds);
        }

        if (!IsOnline)
        {
            _settingsDueMs = 0;
        }
        else if (WantsState || now >= _stateDueMs || node.Alarm != _alarm || (afterSlot && HasNews()))
        {
            AddState(now);
        }
    }

    /// <summary>Other settings are in force, and the next state says so at once.</summary>
    public void Apply(StationSettings revised)
    {
        _settings = revised;
        _settingsDueMs = 0;
        WantsState = true;
    }

    public void AddDecision(Decision decision)
    {
        _lastDecision = new DecisionReport(node.Settings, decision, UptimeSeconds);
        if (Decisions.Add(_lastDecision))
        {
            DroppedDecisions++;
        }
    }

    public void AddReading(long slot)
    {
        if (IsOnline)
        {
            Messages.Add(new ReadingReport(node.Settings, slot, readings));
        }
    }

    public void AddFrame(int recipient, byte[] frame, int length)
    {
        if (IsOnline)
        {
            byte[] copy = new byte[length];
            Array.Copy(frame, copy, length);
            Messages.Add(new Message(topics.Gossip + recipient.ToString(), copy));
        }
    }

    private bool HasNews() => node.Health != _health
        || node.IsReady != _ready
        || (_learning && !node.IsLearning)
        || node.LimitsPassed != _limitsPassed;

    private void AddState(long now)
    {
        WantsState = false;
        _stateDueMs = now + _settings.Broker!.StateEveryMs;
        _alarm = node.Alarm;
        _health = node.Health;
        _ready = node.IsReady;
        _learning = node.IsLearning;
        _limitsPassed = node.LimitsPassed;

        // They are sent now if the next state would be too late for them.
        bool withSettings = _stateDueMs >= _settingsDueMs;
        if (withSettings)
        {
            _settingsDueMs = now + SettingsEveryMs;
        }

        Messages.Add(new StateReport(_settings, new NodeSnapshot(node), readings.Copy())
        {
            UptimeSeconds = UptimeSeconds,
            DroppedDecisions = DroppedDecisions,
            FreeHeap = FreeHeap,
            Image = Image,
            TakesRemoteSettings = remote is not null,
            RefusedRevision = remote is null ? 0 : remote.RefusedRevision,
            RefusedReason = WhySettingsAreRefused(),
            RefusedTopic = RefusedTopic,
            WithSettings = withSettings,
            LastDecision = _lastDecision,
        });
    }

    private string? WhySettingsAreRefused() => topics.Settings is not null && RefusedTopic == topics.Settings
        ? "the broker does not let this node read " + topics.Settings + "; allow that, and restart the broker"
        : remote?.RefusedReason;
}
