using System.Buffers;
using System.Diagnostics;
using MQTTnet;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Live.Boards;

/// <summary>Takes a site's present revision to the broker, and listens for what the nodes make of it.</summary>
internal sealed class SettingsSender : IDisposable
{
    private static readonly TimeSpan BrokerTimeout = TimeSpan.FromSeconds(15);

    // MQTT does not mark the end of the retained messages.
    private static readonly TimeSpan RetainedWait = TimeSpan.FromMilliseconds(300);

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly Dictionary<string, Action<byte[]>> _listeners = [];
    private readonly BrokerSettings _broker;
    private readonly int _revision;

    public SettingsSender(SavedSite site, BrokerSettings broker)
    {
        (_broker, _revision) = (broker, site.Settings.Revision);
        Deliveries = [.. site.Stations.Select(station => new Delivery(station.Node, site.Settings))];
        foreach (Delivery delivery in Deliveries)
        {
            _listeners[Topics.SettingsOf(delivery.Node)] = delivery.HearMessage;
            _listeners[Topics.RootOf(delivery.Node) + "status"] = delivery.HearStatus;
            _listeners[Topics.RootOf(delivery.Node) + "state"] = delivery.HearState;
        }

        _client.ApplicationMessageReceivedAsync += received =>
        {
            MqttApplicationMessage message = received.ApplicationMessage;
            _listeners.GetValueOrDefault(message.Topic)?.Invoke(message.Payload.ToArray());
            return Task.CompletedTask;
        };
    }

    public IReadOnlyList<Delivery> Deliveries { get; }

    /// <summary>
    /// Whether to send even what the broker holds. A node takes that as a user's wish to try a failed revision again.
    /// </summary>
    public bool SendsAgain { get; init; }

    /// <exception cref="IOException">The broker is away, does not keep the settings, or holds newer ones.</exception>
    public async Task PublishAsync(CancellationToken cancellation)
    {
        MqttClientOptions options = BrokerAccess.Options(_broker).WithTimeout(BrokerTimeout).Build();
        try
        {
            await SubscribeAsync(options, cancellation);
            await Task.Delay(RetainedWait, cancellation);
            RequireNoNewer();
            foreach (Delivery delivery in Deliveries.Where(delivery => SendsAgain || !IsAtBroker(delivery)))
            {
                delivery.AtBroker = null;
                using CancellationTokenSource deadline = Deadline(cancellation);
                string topic = Topics.SettingsOf(delivery.Node);
                await _client.PublishBinaryAsync(
                    topic, delivery.Message, MqttQualityOfServiceLevel.AtLeastOnce, retain: true, deadline.Token);
            }

            // MQTT 3.1.1 acknowledges even a message that the broker's rules throw away.
            if (!await UntilAsync(() => Deliveries.All(IsAtBroker), BrokerTimeout, cancellation))
            {
                throw new IOException("it did not pass the settings on; let this user read and write rcnet-settings/#");
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            throw new IOException($"Revision {_revision} is saved, but not published to the broker at "
                + $"{BrokerAccess.Address(_broker)}: {BrokerAccess.Explain(error)}.");
        }
    }

    /// <summary>Waits until every node that is online has answered, or the time is up.</summary>
    public Task AwaitAnswersAsync(TimeSpan timeout, CancellationToken cancellation) =>
        UntilAsync(() => Deliveries.All(delivery => delivery.Uptake != Uptake.NoAnswer), timeout, cancellation);

    public void Dispose() => _client.Dispose();

    private static bool IsAtBroker(Delivery delivery) => delivery.Message.AsSpan().SequenceEqual(delivery.AtBroker);

    private static CancellationTokenSource Deadline(CancellationToken cancellation)
    {
        var source = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        source.CancelAfter(BrokerTimeout);
        return source;
    }

    private static async Task<bool> UntilAsync(Func<bool> done, TimeSpan timeout, CancellationToken cancellation)
    {
        var waited = Stopwatch.StartNew();
        while (!done() && waited.Elapsed < timeout)
        {
            await Task.Delay(20, cancellation);
        }

        return done();
    }

    private async Task SubscribeAsync(MqttClientOptions options, CancellationToken cancellation)
    {
        using CancellationTokenSource deadline = Deadline(cancellation);
        await BrokerAccess.ConnectAsync(_client, options, deadline.Token);
        if (_listeners.Count > 0)
        {
            var topics = new MqttClientSubscribeOptions();
            topics.TopicFilters.AddRange(_listeners.Keys.Select(topic => new MqttTopicFilter { Topic = topic }));
            await _client.SubscribeAsync(topics, deadline.Token);
        }
    }

    // Going above it unasked would let a stale copy of the folder undo the newer one's settings.
    private void RequireNoNewer()
    {
        int theirs = Deliveries
            .Where(delivery => delivery.AtBroker is not null && !IsAtBroker(delivery))
            .Select(delivery => SignedSettings.RevisionOf(delivery.AtBroker!, delivery.Node))
            .DefaultIfEmpty()
            .Max();
        if (theirs >= _revision)
        {
            throw new IOException($"it holds a revision {theirs} from another copy of the boards folder. "
                + $"Use that copy, or overrule it with 'rcnet provision --publish --revision {theirs + 1}'");
        }
    }
}
