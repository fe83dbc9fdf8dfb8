using System.Threading.Channels;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Live.Bridge;

/// <summary>
/// Listens to a whole broker and keeps the latest messages of each topic, so that a user can be shown which sensors
/// there are. Most report only every few minutes, and retain nothing.
/// </summary>
internal sealed class BrokerSample : IAsyncDisposable
{
    private const int MostTopics = 2000;
    private const int LongestPayload = 4096;

    // A radio receiver publishes many sensors on one topic.
    private const int MessagesPerTopic = 8;

    private readonly OrderedDictionary<string, Queue<SensorMessage>> _latest = [];
    private readonly CancellationTokenSource _stop;
    private readonly Task _running;

    /// <param name="howLong">It then stops by itself, unless <see cref="Extend"/> has been called.</param>
    public BrokerSample(BrokerSettings broker, TimeSpan howLong)
    {
        _stop = new CancellationTokenSource(howLong);
        var feed = new SensorFeed(broker, ["#"], NodeEvent.NewChannel().Writer);
        _running = Task.WhenAll(feed.RunAsync(_stop.Token), KeepAsync(feed.Messages));
    }

    public bool HasStopped => _stop.IsCancellationRequested;

    public void Extend(TimeSpan howLong) => _stop.CancelAfter(howLong);

    public SensorMessage[] Messages()
    {
        lock (_latest)
        {
            return [.. _latest.Values.SelectMany(messages => messages)];
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }

    // Our own nodes, and Home Assistant's discovery, would crowd the sensors out.
    private static bool MayBeSensors(SensorMessage message) =>
        message.Payload.Length <= LongestPayload
        && message.Topic.Split('/') is not ["rcnet" or "rcnet-gossip" or "rcnet-bridge" or "rcnet-settings", ..]
        && !message.Topic.EndsWith("/config", StringComparison.Ordinal);

    private async Task KeepAsync(ChannelReader<SensorMessage> messages)
    {
        await foreach (SensorMessage message in messages.ReadAllAsync(_stop.Token))
        {
            if (MayBeSensors(message))
            {
                Keep(message);
            }
        }
    }

    private void Keep(SensorMessage message)
    {
        lock (_latest)
        {
            if (_latest.Count < MostTopics)
            {
                _latest.TryAdd(message.Topic, []);
            }

            if (_latest.TryGetValue(message.Topic, out Queue<SensorMessage>? kept))
            {
                _ = kept.Count == MessagesPerTopic && kept.TryDequeue(out _);
                kept.Enqueue(message);
            }
        }
    }
}
