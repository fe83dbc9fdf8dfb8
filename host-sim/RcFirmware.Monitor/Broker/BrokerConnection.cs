using MQTTnet;
using RcFirmware.Core;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Bridge;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Monitor.Broker;

/// <summary>Which broker the monitor connects to, how, and for which topics.</summary>
internal static class BrokerConnection
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    /// <summary>The broker of a settings file, read as a node would, whatever else the file holds or lacks.</summary>
    public static BrokerSettings Settings(SettingsFile file) => file.Text("broker") is { Length: > 0 } address
        ? new BrokerSettings(file, address)
        : throw new InputException("Name the broker: give --broker HOST:PORT, or a settings file that has one.");

    public static string TopicFilter(MonitorOptions options) =>
        options.Network is null ? "rcnet/#" : $"rcnet/{Text.TopicLevel(options.Network)}/#";

    public static string BridgeFilter(MonitorOptions options) =>
        BridgeReport.Root + (options.Network is null ? "+" : Text.TopicLevel(options.Network));

    /// <exception cref="IOException">It is named only in a boards folder that cannot be read.</exception>
    public static BrokerSettings Find(MonitorOptions options) => options.Broker
        ?? options.Boards!.Check().State?.Broker
        ?? throw new IOException("its address could not be read from the boards folder");

    /// <summary>Everything but the client's id, which belongs to the history file.</summary>
    public static MqttClientOptionsBuilder Options(MonitorOptions options) => BrokerAccess.Options(Find(options))
        .WithCleanSession(options.DatabasePath is null)
        .WithKeepAlivePeriod(TimeSpan.FromSeconds(15))
        .WithTimeout(Timeout);
}
