using MQTTnet;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor;

/// <summary>The monitor without its page: it sorts the broker's messages into the roster and the history.</summary>
internal sealed class Watcher : IAsyncDisposable
{
    private readonly MonitorOptions options;
    private readonly DirectoryInfo? temporary;
    private readonly string path;
    private readonly HistoryFile file;
    private readonly Recorder recorder;
    private readonly BrokerLink broker;
    private readonly MessageCounter counter = new();

    public Watcher(MonitorOptions options)
    {
        this.options = options;
        MqttClientOptionsBuilder connection = BrokerConnection.Options(options);
        temporary = options.DatabasePath is null ? Directory.CreateTempSubdirectory("rcnet-") : null;
        path = options.DatabasePath ?? Path.Combine(temporary!.FullName, "history.db");
        file = HistoryFile.Open(path);
        recorder = new Recorder(file, options);
        broker = new BrokerLink(options, connection.WithClientId(file.ClientId).Build(), ReceiveAsync);
    }

    public Roster Roster { get; } = new();

    /// <inheritdoc cref="BrokerLink.StartAsync"/>
    public Task StartAsync() => broker.StartAsync();

    public HistoryReader ReadHistory() => new(path);

    public MonitorStatus Status()
    {
        DateTimeOffset now = options.Clock.GetUtcNow();
        BrokerStatus link = broker.Status;
        using HistoryReader history = ReadHistory();
        NetworkStatus[] networks =
        [
            .. Roster.Status(now).Select(entry =>
                NetworkStatus.Judge(entry.Network, entry.Nodes, history.Decisions(entry.Network, limit: 1).FirstOrDefault(), link.Connected)),
        ];
        return new MonitorStatus(now, link, recorder.Problem, counter.Counts, networks);
    }

    public async ValueTask DisposeAsync()
    {
        await broker.DisposeAsync();
        await recorder.DisposeAsync();
        file.Dispose();
        temporary?.Delete(recursive: true);
    }

    private static StoredDecision Stamp(DecisionMessage report, DateTimeOffset now, bool late) => new(
        report.Network, report.Id, report.Round, report.Decision, report.Direction, report.First, report.FirstId, report.Statistic, now - report.Age, late, [report.Node]);

    private ValueTask ReceiveAsync(Delivery delivery, CancellationToken cancellation)
    {
        DateTimeOffset now = options.Clock.GetUtcNow();
        StoredDecision? decision = null;
        switch (MessageParser.Parse(delivery.Topic, delivery.Payload, out SkipReason reason))
        {
            case null:
                counter.Skipped(reason, delivery.Topic);
                break;
            case DecisionMessage report:
                decision = Stamp(report, now, delivery.Late);
                break;

            // A session keeps the subscriptions of earlier runs, which may have watched other networks.
            case Message message when options.Network is null || message.Network == options.Network:
                Hear(message, delivery.Topic, now);
                break;
        }

        counter.Received();
        return recorder.RecordAsync(decision, delivery.Acknowledge, cancellation);
    }

    private void Hear(Message message, string topic, DateTimeOffset now)
    {
        if (!Roster.TryHear(message, now, out double? reading))
        {
            counter.Skipped(SkipReason.OverLimit, topic);
            return;
        }

        if (reading is double value && !recorder.TryRecord(new StoredReading(message.Network, message.Node, message is SurveyMessage, now, value)))
        {
            counter.Skipped(SkipReason.Unstored);
        }

        options.Observer?.Invoke(new NodeHeard(now, message));
    }
}
