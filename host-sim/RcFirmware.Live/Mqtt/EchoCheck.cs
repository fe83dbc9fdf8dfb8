using System.Buffers;
using MQTTnet;
using MQTTnet.Protocol;

namespace RcFirmware.Live.Mqtt;

/// <summary>
/// Finds a broker that drops what a node publishes. MQTT 3.1.1 acknowledges even a message that the broker's rules
/// throw away, so the node listens for its own <c>online</c>.
/// </summary>
internal sealed class EchoCheck
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private volatile Stage _stage;
    private volatile bool _failed;

    private enum Stage
    {
        Idle,

        /// <summary>A broker that closes the connection rather than allow this is not asked again.</summary>
        Subscribing,
        Listening,
    }

    /// <summary>Whether the last <c>online</c> was acknowledged, and never came back.</summary>
    public bool Failed => _failed;

    /// <summary>Call it on each new connection, before anything is published.</summary>
    public async Task StartAsync(IMqttClient client, string statusTopic, CancellationToken closed)
    {
        if (_stage != Stage.Subscribing)
        {
            _stage = Stage.Subscribing;
            MqttClientSubscribeResult answer =
                await client.SubscribeAsync(statusTopic, MqttQualityOfServiceLevel.AtMostOnce, closed);
            bool granted = answer.Items.All(item => item.ResultCode <= MqttClientSubscribeResultCode.GrantedQoS2);
            _stage = granted ? Stage.Listening : Stage.Idle;
        }
    }

    /// <summary>Takes a message from the status topic. A retained one may be from long ago.</summary>
    public void Hear(MqttApplicationMessage status)
    {
        if (!status.Retain && status.Payload.ToArray().AsSpan().SequenceEqual("online"u8))
        {
            (_stage, _failed) = (Stage.Idle, false);
        }
    }

    /// <summary>Call it when the broker has acknowledged <c>online</c>.</summary>
    public async Task JudgeAsync(CancellationToken closed)
    {
        await Task.Delay(Patience, closed);
        _failed = _stage == Stage.Listening;
    }
}
