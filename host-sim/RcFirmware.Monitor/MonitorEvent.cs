namespace RcFirmware.Monitor;

/// <summary>Something the monitor learned, as it happens.</summary>
internal abstract record MonitorEvent(DateTimeOffset Time);
