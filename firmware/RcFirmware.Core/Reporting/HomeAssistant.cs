using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// What Home Assistant is told beyond the states: what the node is, and each alarm as an event. After an outage
/// it may reconnect later than the node, and it ignores a retained event. So the last alarm follows every announcement.
/// </summary>
internal sealed class HomeAssistant(StationSettings settings, Topics topics, Readings readings, Json json)
{
    // An announcement may make the entity, which must then subscribe.
    private const int RepeatAfterMs = 10_000;
    private const int OldestRepeatSeconds = 24 * 3600;
    private const long Never = long.MaxValue;

    private DecisionReport? _alarm;
    private bool _alarmIsNews;
    private long _repeatDueMs = Never;
    private bool _announcementDue;
    private int _announcedQuantities;

    /// <summary>The node has connected, or Home Assistant has.</summary>
    public void Announce() => _announcementDue = true;

    public void Tell(DecisionReport decision)
    {
        if (decision.IsAlarm)
        {
            _alarm = decision;
            _alarmIsNews = true;
        }
    }

    /// <summary>The next message that is due, if any.</summary>
    public Message? Next(long now, Outbox outbox)
    {
        if (_announcementDue || _announcedQuantities != readings.Given)
        {
            _announcementDue = false;
            _announcedQuantities = readings.Given;
            _repeatDueMs = now + RepeatAfterMs;
            outbox.WantsState = true;
            string topic = settings.Broker!.DiscoveryPrefix + "/device/" + topics.ClientId + "/config";
            return new Message(topic, new Discovery(settings.Node, topics).Describe(readings));
        }

        if (_alarmIsNews)
        {
            _alarmIsNews = false;
            return EventOf(_alarm!, outbox);
        }

        if (now < _repeatDueMs)
        {
            return null;
        }

        _repeatDueMs = Never;
        bool recent = _alarm is not null && _alarm.AgeSeconds(outbox.UptimeSeconds) <= OldestRepeatSeconds;
        return recent ? EventOf(_alarm!, outbox) : null;
    }

    private Message EventOf(DecisionReport alarm, Outbox outbox) =>
        new(topics.Root + "event", alarm.Payload(json, outbox.UptimeSeconds, asEvent: true));
}
