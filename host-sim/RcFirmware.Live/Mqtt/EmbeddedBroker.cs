using System.Net;
using MQTTnet.Server;

namespace RcFirmware.Live.Mqtt;

/// <summary>An MQTT broker in this process, on a free loopback port, with no accounts and no storage.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    private readonly MqttServer _server;

    private EmbeddedBroker(MqttServer server, int port) =>
        (_server, Address) = (server, $"{IPAddress.Loopback}:{port}");

    /// <summary>As the <c>broker</c> key takes it.</summary>
    public string Address { get; }

    public static async Task<EmbeddedBroker> StartAsync()
    {
        MqttServerOptions options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointPort(0)
            .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback)
            .WithDefaultEndpointBoundIPV6Address(IPAddress.None)
            .WithConnectionBacklog(256)
            .WithMaxPendingMessagesPerClient(10_000)
            .Build();
        MqttServer server = new MqttServerFactory().CreateMqttServer(options);
        await server.StartAsync();
        return new EmbeddedBroker(server, options.DefaultEndpointOptions.Port);
    }

    public async ValueTask DisposeAsync()
    {
        await _server.StopAsync();
        _server.Dispose();
    }
}
