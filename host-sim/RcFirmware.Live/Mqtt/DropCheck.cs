using System.Buffers;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Mqtt;

/// <summary>
/// Finds a broker that drops what a node publishes. MQTT 3.1.1 acknowledges even a message that the broker's rules
/// throw away, so the node listens for its own <c>online</c>. If that does not come, the node may only lack the right
/// to read it, so it publishes it again in MQTT 5, whose acknowledgement tells.
/// </summary>
internal sealed class DropCheck(BrokerSettings broker)
{
    private static readonly TimeSpan EchoWithin = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(10);

    private volatile Echo _echo = Echo.NotExpected;
    private volatile bool _drops;

    private enum Echo
    {
        NotExpected,

        /// <summary>A broker that closes the connection rather than allow this is not asked again.</summary>
        Subscribing,
        Expected,
        Heard,
    }

    /// <summary>Whether the broker seems to have thrown the last <c>online</c> away.</summary>
    public bool Drops => _drops;

    /// <summary>Call it on each new connection, before anything is published.</summary>
    public async Task StartAsync(IMqttClient client, string statusTopic, CancellationToken closed)
    {
        if (_echo != Echo.Subscribing)
        {
            _echo = Echo.Subscribing;
            MqttClientSubscribeResult answer =
                await client.SubscribeAsync(statusTopic, MqttQualityOfServiceLevel.AtMostOnce, closed);
            bool granted = answer.Items.All(item => item.ResultCode <= MqttClientSubscribeResultCode.GrantedQoS2);
            _echo = granted ? Echo.Expected : Echo.NotExpected;
        }
    }

    /// <summary>Takes a message from the status topic. A retained one may be from long ago.</summary>
    public void Hear(MqttApplicationMessage status)
    {
        if (!status.Retain && status.Payload.ToArray().AsSpan().SequenceEqual("online"u8))
        {
            (_echo, _drops) = (Echo.Heard, false);
        }
    }

    /// <summary>Call it when the broker has acknowledged <c>online</c>.</summary>
    public async Task JudgeAsync(string statusTopic, CancellationToken closed)
    {
        await Task.Delay(EchoWithin, closed);
        bool? allowed = _echo == Echo.Heard ? true : await IsAllowedAsync(statusTopic, closed);
        _drops = allowed is null ? _echo == Echo.Expected : !allowed.Value;
    }

    // Null if the broker will not say, as one that knows only MQTT 3.1.1 cannot.
    private async Task<bool?> IsAllowedAsync(string statusTopic, CancellationToken closed)
    {
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(closed);
        deadline.CancelAfter(AnswerWithin);
        try
        {
            MqttClientOptions options =
                BrokerAccess.Options(broker).WithProtocolVersion(MqttProtocolVersion.V500).Build();
            await BrokerAccess.ConnectAsync(client, options, deadline.Token);
            MqttClientPublishResult answer = await client.PublishStringAsync(
                statusTopic, "online", MqttQualityOfServiceLevel.AtLeastOnce, retain: false, deadline.Token);
            await client.DisconnectAsync(cancellationToken: deadline.Token);
            return answer.IsSuccess;
        }
        catch (Exception) when (!closed.IsCancellationRequested)
        {
            return null;
        }
    }
}
