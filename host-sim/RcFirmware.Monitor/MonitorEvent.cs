using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor;

/// <summary>Something the monitor learned, as it happens.</summary>
internal abstract record MonitorEvent(DateTimeOffset Time);

internal sealed record BrokerChanged(DateTimeOffset Time, BrokerStatus Broker) : MonitorEvent(Time);

/// <summary>A status, a state or a survey reading.</summary>
internal sealed record NodeHeard(DateTimeOffset Time, Message Message) : MonitorEvent(Time);

/// <summary>A network decision is on disk. Further reports of it raise no event.</summary>
internal sealed record DecisionStored(StoredDecision Decision) : MonitorEvent(Decision.Time);

/// <param name="Problem">Why the history cannot be written, or null when it can again.</param>
internal sealed record HistoryChanged(DateTimeOffset Time, string? Problem) : MonitorEvent(Time);
