namespace RcFirmware.Monitor.Broker;

internal sealed record BrokerChanged(DateTimeOffset Time, BrokerStatus Broker) : MonitorEvent(Time);
