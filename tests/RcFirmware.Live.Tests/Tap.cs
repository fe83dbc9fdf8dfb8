using System.Collections.Concurrent;
using MQTTnet;
using MQTTnet.Protocol;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Live.Tests;

/// <summary>Hears everything on a broker.</summary>
internal sealed class Tap : IDisposable
{
    private readonly ConcurrentQueue<(string Topic, string Text)> _heard = [];

    public IMqttClient Client { get; } = new MqttClientFactory().CreateMqttClient();

    public static async Task<Tap> StartAsync(BrokerSettings broker)
    {
        var tap = new Tap();
        tap.Client.ApplicationMessageReceivedAsync += message =>
        {
            tap._heard.Enqueue((message.ApplicationMessage.Topic, message.ApplicationMessage.ConvertPayloadToString()));
            return Task.CompletedTask;
        };
        await tap.Client.ConnectAsync(BrokerAccess.Options(broker).Build());
        await tap.Client.SubscribeAsync("#", MqttQualityOfServiceLevel.AtLeastOnce);
        return tap;
    }

    public string[] On(string topicEnd) => [.. _heard.Where(message => message.Topic.EndsWith(topicEnd, StringComparison.Ordinal)).Select(message => message.Text)];

    public void Dispose() => Client.Dispose();
}
