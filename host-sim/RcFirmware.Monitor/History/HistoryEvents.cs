namespace RcFirmware.Monitor.History;

/// <summary>A network decision is on disk. Further reports of it raise no event.</summary>
internal sealed record DecisionStored(StoredDecision Decision) : MonitorEvent(Decision.Time);

/// <param name="Problem">Why the history cannot be written, or null when it can again.</param>
internal sealed record HistoryChanged(DateTimeOffset Time, string? Problem) : MonitorEvent(Time);
