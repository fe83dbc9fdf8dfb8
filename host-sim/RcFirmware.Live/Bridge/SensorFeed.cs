using System.Text;
using System.Threading.Channels;
using MQTTnet;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Live.Bridge;

/// <summary>Listens to the sensors' topics, and reconnects for ever.</summary>
internal sealed class SensorFeed(BrokerSettings broker, IEnumerable<string> filters, ChannelWriter<NodeEvent> events)
{
    // No sensor says so much. Zigbee2MQTT's list of devices does. What is cut short is listed as unreadable.
    private const int MostPayloadBytes = 32 * 1024;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);

    // Made at once, so that a bad certificate file is an error at start-up.
    private readonly MqttClientOptions _options =
        BrokerAccess.Options(broker).WithKeepAlivePeriod(TimeSpan.FromSeconds(30)).Build();

    private readonly Channel<SensorMessage> _messages =
        Channel.CreateBounded<SensorMessage>(
            new BoundedChannelOptions(10_000) { FullMode = BoundedChannelFullMode.DropOldest });

    private volatile IMqttClient? _connected;
    private volatile string[] _refused = [];
    private string? _told = "";

    public ChannelReader<SensorMessage> Messages => _messages.Reader;

    /// <summary>The filters that the broker refused at the latest connection.</summary>
    public IReadOnlyList<string> Refused => _refused;

    /// <summary>Queues a message as if it had come from the broker.</summary>
    public void Add(SensorMessage message) => _messages.Writer.TryWrite(message);

    /// <summary>Sends the bridge's own news, if there is a connection. Any thread may call.</summary>
    public void Publish(string topic, string payload, bool retain) => _ = PublishAsync(topic, payload, retain);

    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await ListenAsync(stop);
                Tell("the connection was lost");
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                Tell(BrokerAccess.Explain(error));
            }
            catch (Exception)
            {
                return;
            }

            await Task.Delay(RetryAfter, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ListenAsync(CancellationToken stop)
    {
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        var lost = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        client.ApplicationMessageReceivedAsync += received => Receive(received.ApplicationMessage);
        client.DisconnectedAsync += _ => Task.FromResult(lost.TrySetResult());
        List<string> refused = [];
        using (var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop))
        {
            deadline.CancelAfter(ConnectTimeout);
            await BrokerAccess.ConnectAsync(client, _options, deadline.Token);
            foreach (string filter in filters)
            {
                MqttClientSubscribeResult answer =
                    await client.SubscribeAsync(filter, cancellationToken: deadline.Token);
                if (answer.Items.Any(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2))
                {
                    refused.Add(filter);
                    events.TryWrite(new BridgeNote($"The broker does not let this user read {filter}."));
                }
            }
        }

        _refused = [.. refused];
        Tell(null);
        _connected = client;
        await lost.Task.WaitAsync(stop);
    }

    private async Task PublishAsync(string topic, string payload, bool retain)
    {
        try
        {
            await (_connected?.PublishStringAsync(topic, payload, retain: retain) ?? Task.CompletedTask);
        }
        catch (Exception)
        {
            // The connection has gone, which the user is told of.
        }
    }

    private Task Receive(MqttApplicationMessage message)
    {
        long length = Math.Min(message.Payload.Length, MostPayloadBytes);
        string payload = Encoding.UTF8.GetString(message.Payload.Slice(0, length));
        _messages.Writer.TryWrite(new SensorMessage(message.Topic, payload, message.Retain));
        return Task.CompletedTask;
    }

    private void Tell(string? failure)
    {
        if (failure != _told)
        {
            events.TryWrite(new ConnectionChanged(_told = failure));
        }
    }
}
