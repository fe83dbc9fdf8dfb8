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

    public static async Task<Publisher> ConnectAsync(Mosquitto broker)
    {
        var publisher = new Publisher();
        await publisher._client.ConnectAsync(new MqttClientOptionsBuilder().WithProtocolVersion(MqttProtocolVersion.V311).WithTcpServer(Mosquitto.Host, broker.Port).Build());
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
