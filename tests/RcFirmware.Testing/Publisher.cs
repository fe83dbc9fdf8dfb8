using System.Text.Json;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace RcFirmware.Testing;

/// <summary>Publishes to a test's broker whatever nodes might, well-formed or not.</summary>
public sealed class Publisher : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();

    private Publisher()
    {
    }

    public static Task<Publisher> ConnectAsync(Mosquitto broker) => ConnectAsync(broker.Port);

    /// <param name="port">On loopback.</param>
    /// <exception cref="IOException">The broker refused the login.</exception>
    public static async Task<Publisher> ConnectAsync(int port, string? user = null, string? password = null)
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithTcpServer(Mosquitto.Host, port);
        var publisher = new Publisher();
        MqttClientConnectResult answer =
            await publisher._client.ConnectAsync((user is null ? options : options.WithCredentials(user, password)).Build());
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            publisher.Dispose();
            throw new IOException($"The broker answered {answer.ResultCode}.");
        }

        return publisher;
    }

    /// <summary>Sends text as it is and anything else as JSON. When confirmed (QoS 1), it returns once the broker has the message.</summary>
    public Task SendAsync(string topic, object payload, bool confirmed = true, bool retain = false) => _client.PublishStringAsync(
        topic,
        payload as string ?? JsonSerializer.Serialize(payload),
        confirmed ? MqttQualityOfServiceLevel.AtLeastOnce : MqttQualityOfServiceLevel.AtMostOnce,
        retain);

    public void Dispose() => _client.Dispose();
}
