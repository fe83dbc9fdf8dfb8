using System.Buffers;
using MQTTnet;
using MQTTnet.Protocol;
using RcFirmware.Core.Time;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Monitor.Broker;

/// <param name="Problem">Why there is no connection.</param>
internal sealed record BrokerStatus(string Address, bool Connected, DateTimeOffset Since, string? Problem);

/// <summary>A message as the broker handed it over.</summary>
/// <param name="Late">It may have waited at the broker while the monitor was away.</param>
/// <param name="Acknowledge">Lets the broker forget the message. Null when the broker expects no answer.</param>
internal sealed record Delivery(string Topic, ReadOnlySequence<byte> Payload, bool Late, Func<Task>? Acknowledge);

/// <summary>Stays subscribed to the broker for as long as it lives. It never publishes.</summary>
internal sealed class BrokerLink : IAsyncDisposable
{
    private const int FirstRetryMs = 250;
    private const int LongestRetryMs = 5000;

    // MQTT does not mark what waited in a session, but a broker sends all of it straight away.
    private const int BacklogSeconds = 5;

    private readonly MonitorOptions _options;
    private readonly string _clientId;
    private readonly Func<Delivery, CancellationToken, ValueTask> _receive;
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _tried = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private MqttClientOptionsBuilder? _connection;
    private Task _running = Task.CompletedTask;

    /// <param name="connection">Null while the broker is unknown. It is then looked for at each attempt.</param>
    public BrokerLink(
        MonitorOptions options,
        MqttClientOptionsBuilder? connection,
        string clientId,
        Func<Delivery, CancellationToken, ValueTask> receive)
    {
        _options = options;
        _connection = connection;
        _receive = receive;
        _clientId = clientId;
        string address = options.Broker is null ? "the boards' broker" : BrokerAccess.Address(options.Broker);
        Status = new BrokerStatus(address, Connected: false, options.Clock.GetUtcNow(), "connecting");
    }

    public BrokerStatus Status { get; private set; }

    /// <summary>Completes when the first attempt has succeeded or failed.</summary>
    public Task StartAsync()
    {
        _running = Task.Run(StayConnectedAsync);
        return _tried.Task;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }

    private static async Task AcknowledgeAsync(MqttApplicationMessageReceivedEventArgs message)
    {
        try
        {
            using var deadline = new CancellationTokenSource(BrokerConnection.Timeout);
            await message.AcknowledgeAsync(deadline.Token);
        }
        catch (Exception)
        {
            // The connection has gone, so the broker will repeat the message on the next one.
        }
    }

    private async Task StayConnectedAsync()
    {
        var backoff = new Backoff(FirstRetryMs, LongestRetryMs, Random.Shared.NextInt64());
        while (true)
        {
            try
            {
                await ListenAsync();
                backoff.Reset();
                Report("the connection was lost");
            }
            catch (Exception error) when (!_stop.IsCancellationRequested)
            {
                Report(BrokerAccess.Explain(error));
            }

            await Task.Delay(backoff.NextMs(), _stop.Token);
        }
    }

    // Each connection has its own client, so that an overdue acknowledgement cannot answer another's message.
    private async Task ListenAsync()
    {
        CancellationToken stopping = _stop.Token;
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        var lost = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        long backlogEnd = long.MaxValue;
        client.DisconnectedAsync += _ => Task.FromResult(lost.TrySetResult());
        client.ApplicationMessageReceivedAsync += message =>
        {
            bool late = _options.Clock.GetTimestamp() < Volatile.Read(ref backlogEnd);
            return _receive(Deliver(message, late), stopping).AsTask();
        };

        using (var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping))
        {
            deadline.CancelAfter(BrokerConnection.Timeout);
            MqttClientConnectResult answer = await BrokerAccess.ConnectAsync(client, Connection(), deadline.Token);
            long backlog = answer.IsSessionPresent ? BacklogSeconds * _options.Clock.TimestampFrequency : 0;
            Volatile.Write(ref backlogEnd, _options.Clock.GetTimestamp() + backlog);

            string filter = BrokerConnection.TopicFilter(_options);
            MqttClientSubscribeResult granted =
                await client.SubscribeAsync(filter, MqttQualityOfServiceLevel.AtLeastOnce, deadline.Token);
            if (granted.Items.Any(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2))
            {
                throw new IOException($"it refused the subscription to {filter}");
            }

            // Alarms do not depend on these, so the broker may refuse them.
            await client.SubscribeAsync(BrokerConnection.BridgeFilter(_options), cancellationToken: deadline.Token);
        }

        Report(problem: null);
        await lost.Task.WaitAsync(stopping);
    }

    private MqttClientOptions Connection()
    {
        if (_connection is null)
        {
            _connection = BrokerConnection.Options(_options);
            Status = Status with { Address = BrokerAccess.Address(BrokerConnection.Find(_options)) };
        }

        return _connection.WithClientId(_clientId).Build();
    }

    private static Delivery Deliver(MqttApplicationMessageReceivedEventArgs message, bool late)
    {
        message.AutoAcknowledge = false;
        MqttApplicationMessage content = message.ApplicationMessage;
        bool answered = content.QualityOfServiceLevel != MqttQualityOfServiceLevel.AtMostOnce;
        return new Delivery(
            content.Topic ?? "",
            content.Payload,
            late || content.Retain,
            answered ? () => AcknowledgeAsync(message) : null);
    }

    private void Report(string? problem)
    {
        if (problem != Status.Problem)
        {
            bool connected = problem is null;
            DateTimeOffset now = _options.Clock.GetUtcNow();
            DateTimeOffset since = connected == Status.Connected ? Status.Since : now;
            Status = Status with { Connected = connected, Problem = problem, Since = since };
            _options.Observer?.Invoke(new BrokerChanged(now, Status));
        }

        _tried.TrySetResult();
    }
}
