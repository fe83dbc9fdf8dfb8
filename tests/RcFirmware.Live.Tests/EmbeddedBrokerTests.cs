using System.Net;
using System.Threading.Channels;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using RcFirmware.Live.Mqtt;
using RcFirmware.Testing;

namespace RcFirmware.Live.Tests;

public sealed class EmbeddedBrokerTests
{
    [Fact]
    public async Task A_decision_waits_for_the_monitor_and_other_messages_do_not()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        broker.HoldDecisions();
        using Publisher node = await Publisher.ConnectAsync(broker.EndPoint.Port);
        await node.SendAsync("rcnet/home/hall/status", "online");
        Task decided = node.SendAsync("rcnet/home/hall/decision", "up");

        using IMqttClient monitor = new MqttClientFactory().CreateMqttClient();
        ChannelReader<string> heard = await ListenWithNoIdAsync(monitor, broker);
        Assert.False(decided.IsCompleted);
        broker.ReleaseDecisions();

        Assert.Equal("up", await NextAsync(heard));
        await decided;
    }

    [Fact]
    public async Task Retained_messages_outlast_the_broker()
    {
        using var folder = new ScratchFolder();
        var retained = new RetainedMessages(folder.PathOf("retained.json"), Assert.Fail);
        await using (EmbeddedBroker first = await EmbeddedBroker.StartAsync())
        {
            using Publisher sender = await Publisher.ConnectAsync(first.EndPoint.Port);
            await sender.SendAsync("rcnet-settings/home/hall", "revision = 2", retain: true);
            await first.SaveAsync(retained);
        }

        await using var second = new EmbeddedBroker(new IPEndPoint(IPAddress.Loopback, 0), login: null);
        await second.ListenAsync(retained);
        using IMqttClient board = new MqttClientFactory().CreateMqttClient();

        Assert.Equal("revision = 2", await NextAsync(await ListenWithNoIdAsync(board, second)));
    }

    private static Task<string> NextAsync(ChannelReader<string> heard) =>
        heard.ReadAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(60));

    // As mosquitto_sub connects.
    private static async Task<ChannelReader<string>> ListenWithNoIdAsync(IMqttClient client, EmbeddedBroker broker)
    {
        var heard = Channel.CreateUnbounded<string>();
        client.ApplicationMessageReceivedAsync +=
            received => heard.Writer.WriteAsync(received.ApplicationMessage.ConvertPayloadToString()).AsTask();
        MqttClientOptions options = new MqttClientOptionsBuilder()
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithTcpServer(Mosquitto.Host, broker.EndPoint.Port)
            .Build();
        options.ClientId = "";
        Assert.Equal(MqttClientConnectResultCode.Success, (await client.ConnectAsync(options)).ResultCode);
        await client.SubscribeAsync("#", MqttQualityOfServiceLevel.AtLeastOnce);
        return heard.Reader;
    }
}
