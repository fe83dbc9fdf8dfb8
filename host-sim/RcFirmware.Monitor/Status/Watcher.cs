using Microsoft.Data.Sqlite;
using MQTTnet;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

/// <summary>The monitor without its page: it sorts the broker's messages into the roster and the history.</summary>
internal sealed class Watcher : IAsyncDisposable
{
    private readonly MonitorOptions _options;
    private readonly DirectoryInfo? _temporary;
    private readonly string _path;
    private readonly HistoryFile _file;
    private readonly Recorder _recorder;
    private readonly BrokerLink _broker;
    private readonly MessageCounter _counter = new();

    public Watcher(MonitorOptions options)
    {
        _options = options;
        MqttClientOptionsBuilder connection = BrokerConnection.Options(options);
        _temporary = options.DatabasePath is null ? Directory.CreateTempSubdirectory("rcnet-") : null;
        _path = options.DatabasePath ?? Path.Combine(_temporary!.FullName, "history.db");
        _file = HistoryFile.Open(_path);
        _recorder = new Recorder(_file, options);
        _broker = new BrokerLink(options, connection.WithClientId(_file.ClientId).Build(), ReceiveAsync);
    }

    public Roster Roster { get; } = new();

    /// <inheritdoc cref="BrokerLink.StartAsync"/>
    public Task StartAsync() => _broker.StartAsync();

    public HistoryReader ReadHistory() => new(_path);

    /// <summary>Asks the history a question. The live view must outlast a file that cannot be read, so that gives the default.</summary>
    public T? Recall<T>(Func<HistoryReader, T> ask)
    {
        try
        {
            using HistoryReader history = ReadHistory();
            return ask(history);
        }
        catch (SqliteException)
        {
            return default;
        }
    }

    public MonitorStatus Status()
    {
        DateTimeOffset now = _options.Clock.GetUtcNow();
        BrokerStatus link = _broker.Status;
        List<(string Network, NodeStatus[] Nodes)> roster = Roster.Status(now);
        StoredDecision?[]? latest = Recall(history => roster.Select(entry => history.Decisions(entry.Network, limit: 1).FirstOrDefault()).ToArray());
        NetworkStatus[] networks = [.. roster.Select((entry, index) => NetworkStatus.Judge(entry.Network, entry.Nodes, latest?[index], link.Connected))];
        return new MonitorStatus(now, link, _recorder.Problem, _counter.Counts, networks);
    }

    public async ValueTask DisposeAsync()
    {
        await _broker.DisposeAsync();
        await _recorder.DisposeAsync();
        _file.Dispose();
        _temporary?.Delete(recursive: true);
    }

    private static StoredDecision Stamp(DecisionMessage report, DateTimeOffset now, bool late) => new(
        report.Network, report.Id, report.Round, report.Decision, report.Direction, report.First, report.FirstId, report.Statistic, now - report.Age, late, [report.Node]);

    private ValueTask ReceiveAsync(Delivery delivery, CancellationToken cancellation)
    {
        DateTimeOffset now = _options.Clock.GetUtcNow();
        StoredDecision? decision = null;
        switch (MessageParser.Parse(delivery.Topic, delivery.Payload, out SkipReason reason))
        {
            case null:
                _counter.Skipped(reason, delivery.Topic);
                break;
            case DecisionMessage report:
                decision = Stamp(report, now, delivery.Late);

                // The decision is stored even if the roster has no room for its node.
                _ = Watches(report) && Roster.TryHear(report, now, out _);
                break;
            case Message message when Watches(message):
                Hear(message, delivery.Topic, now);
                break;
        }

        _counter.Received();
        return _recorder.RecordAsync(decision, delivery.Acknowledge, cancellation);
    }

    // A session keeps the subscriptions of earlier runs, which may have watched other networks.
    private bool Watches(Message message) => _options.Network is null || message.Network == _options.Network;

    private void Hear(Message message, string topic, DateTimeOffset now)
    {
        if (!Roster.TryHear(message, now, out double? reading))
        {
            _counter.Skipped(SkipReason.OverLimit, topic);
            return;
        }

        if (reading is double value && !_recorder.TryRecord(new StoredReading(message.Network, message.Node, message is SurveyMessage, now, value)))
        {
            _counter.Skipped(SkipReason.Unstored);
        }

        _options.Observer?.Invoke(new NodeHeard(now, message));
    }
}
