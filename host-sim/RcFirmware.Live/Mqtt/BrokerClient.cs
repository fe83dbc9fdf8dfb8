using System.Buffers;
using MQTTnet;
using MQTTnet.Protocol;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Mqtt;

/// <summary>MQTTnet behind the reporter's port. When to connect and what to repeat is the reporter's affair.</summary>
internal sealed class BrokerClient(BrokerSettings settings) : IBrokerClient, IDisposable
{
    // Made at once, so that a bad certificate file is an error at start-up.
    private readonly MqttClientOptionsBuilder _options = BrokerAccess.Options(settings);
    private readonly DropCheck _dropCheck = new(settings);
    private Connection? _connection;
    private int _lastId;

    /// <inheritdoc cref="DropCheck.Drops"/>
    public bool SeemsToDrop => _dropCheck.Drops;

    public void Open(BrokerSession session)
    {
        MqttClientOptions options = _options
            .WithClientId(session.Topics.ClientId)
            .WithCleanSession()
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(BrokerSession.KeepAliveSeconds))
            .WithWillTopic(session.Topics.Status)
            .WithWillPayload(BrokerSession.Will)
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .WithWillRetain()
            .Build();
        _connection = new Connection(session, _dropCheck);
        _ = _connection.OpenAsync(options);
    }

    public int Publish(string topic, byte[] payload, bool confirmed, bool retained)
    {
        int id = confirmed ? _lastId = (_lastId % ushort.MaxValue) + 1 : 0;
        _ = _connection!.PublishAsync(topic, payload, id, retained);
        return id;
    }

    public void Close() => Interlocked.Exchange(ref _connection, null)?.Dispose();

    public void Dispose() => Close();

    /// <summary>Disconnects. If that takes too long, the will says <c>offline</c>.</summary>
    /// <param name="forGood">Say <c>offline</c> first. A node that only restarts is back at once.</param>
    public async Task LeaveAsync(TimeSpan timeout, bool forGood)
    {
        Task leaving = _connection?.LeaveAsync(forGood) ?? Task.CompletedTask;
        await leaving.WaitAsync(timeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private sealed class Connection(BrokerSession session, DropCheck dropCheck) : IDisposable
    {
        private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
        private readonly CancellationTokenSource _closed = new();

        public async Task OpenAsync(MqttClientOptions options)
        {
            _client.ApplicationMessageReceivedAsync += ReceiveAsync;
            _client.DisconnectedAsync += LoseAsync;
            try
            {
                await BrokerAccess.ConnectAsync(_client, options, _closed.Token);
                foreach (string topic in session.Topics.Subscriptions)
                {
                    await SubscribeAsync(topic);
                }

                await dropCheck.StartAsync(_client, session.Topics.Status, _closed.Token);
                session.Opened();
            }
            catch (Exception error)
            {
                session.Failed(BrokerAccess.Explain(error));
            }
        }

        /// <param name="id">0 for QoS 0.</param>
        public async Task PublishAsync(string topic, byte[] payload, int id, bool retained)
        {
            try
            {
                var quality = id == 0 ? MqttQualityOfServiceLevel.AtMostOnce : MqttQualityOfServiceLevel.AtLeastOnce;
                await _client.PublishBinaryAsync(topic, payload, quality, retained, _closed.Token);
                if (id != 0)
                {
                    session.Acknowledged(id);
                }

                if (topic == session.Topics.Status)
                {
                    await dropCheck.JudgeAsync(topic, _closed.Token);
                }
            }
            catch (Exception)
            {
                session.Failed("the connection was lost");
            }
        }

        public async Task LeaveAsync(bool forGood)
        {
            if (forGood)
            {
                await _client.PublishStringAsync(
                    session.Topics.Status,
                    BrokerSession.Will,
                    MqttQualityOfServiceLevel.AtLeastOnce,
                    retain: true,
                    _closed.Token);
            }

            await _client.DisconnectAsync(cancellationToken: _closed.Token);
        }

        public void Dispose()
        {
            _closed.Cancel();
            _client.Dispose();
            _closed.Dispose();
        }

        private async Task SubscribeAsync(string topic)
        {
            MqttClientSubscribeResult answer =
                await _client.SubscribeAsync(topic, MqttQualityOfServiceLevel.AtMostOnce, _closed.Token);
            if (answer.Items.Any(item => item.ResultCode >= MqttClientSubscribeResultCode.UnspecifiedError))
            {
                session.SubscriptionRefused(topic);
            }
        }

        private Task ReceiveAsync(MqttApplicationMessageReceivedEventArgs received)
        {
            MqttApplicationMessage message = received.ApplicationMessage;
            if (message.Topic == session.Topics.Status)
            {
                dropCheck.Hear(message);
            }
            else
            {
                session.Received(message.Topic, message.Payload.ToArray(), message.Retain);
            }

            return Task.CompletedTask;
        }

        // A failed attempt raises this too, and is better explained by its exception.
        private Task LoseAsync(MqttClientDisconnectedEventArgs lost)
        {
            if (lost.ClientWasConnected)
            {
                session.Failed("the connection was lost");
            }

            return Task.CompletedTask;
        }
    }
}
