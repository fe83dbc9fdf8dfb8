using Microsoft.Data.Sqlite;
using MQTTnet;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Notifying;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Watching;

/// <summary>The monitor without its page: it sorts the broker's messages into the roster and the history.</summary>
internal sealed class Watcher : IAsyncDisposable
{
    private static readonly TimeSpan ReviewEvery = TimeSpan.FromSeconds(1);

    private readonly MonitorOptions _options;
    private readonly DirectoryInfo? _temporary;
    private readonly Recorder _recorder;
    private readonly BrokerLink _broker;
    private readonly HistoryUpdater _updater;
    private readonly ProblemTracker _tracker;
    private readonly BridgeRoster _bridges = new();
    private readonly EmptyNetworks _empty = new();
    private readonly MessageCounter _counter = new();
    private readonly Lock _reviewing = new();
    private readonly PeriodicTimer _timer = new(ReviewEvery);
    private Task _running = Task.CompletedTask;
    private string? _fault;

    public Watcher(MonitorOptions options)
    {
        _options = options;
        Clock = new MonitorClock(options.Clock);
        MqttClientOptionsBuilder? connection = options.Broker is null ? null : BrokerConnection.Options(options);
        var targets = new NoticeTargets(options.Notify, options.NotifyFormat, options.Heartbeat);
        _temporary = options.DatabasePath is null ? Directory.CreateTempSubdirectory("rcnet-") : null;
        History = HistoryFile.Open(options.DatabasePath ?? Path.Combine(_temporary!.FullName, "history.db"));
        Notifier = new Notifier(History, Clock, targets);
        _recorder = new Recorder(History, options, Notifier);
        _updater = new HistoryUpdater(History, Roster, Notifier, options);
        _tracker = new ProblemTracker(History, Notifier, Clock.Now);
        _broker = new BrokerLink(options, connection, History.ClientId, ReceiveAsync);
        foreach ((string network, string node, string memory) in History.Read(RememberedNodes.All))
        {
            if (Watches(network))
            {
                Roster.Restore(network, node, memory, Clock.Now);
            }
        }
    }

    public Roster Roster { get; } = new();

    public HistoryFile History { get; }

    public Notifier Notifier { get; }

    /// <summary>Gives the problems of a network's settings, by its name and nodes. Any thread calls it.</summary>
    public Func<string, IReadOnlyList<NodeStatus>, IEnumerable<Problem>>? SettingsProblems { get; set; }

    public BrokerStatus Broker => _broker.Status;

    public MonitorClock Clock { get; }

    /// <summary>The date and time. It may step, so intervals are measured with <see cref="Clock"/>.</summary>
    public DateTimeOffset Now => Clock.Now.Wall;

    /// <inheritdoc cref="BrokerLink.StartAsync"/>
    public Task StartAsync()
    {
        Notifier.Start();
        _running = Task.Run(RunAsync);
        return _broker.StartAsync();
    }

    public NodeStatus[] Nodes(string network) => Roster.Status(network, Clock.Now);

    public MonitorStatus Status() => Status(Clock.Now);

    /// <summary>As the network's nodes report it, or the default where none does.</summary>
    public TimeSpan SlotOf(string network) =>
        TimeSpan.FromSeconds(Math.Clamp(Nodes(network).Max(node => node.SlotSeconds) ?? 1, 0.01, 86_400));

    /// <summary>Draws conclusions from the present states. It runs by itself once a second.</summary>
    public void Review()
    {
        lock (_reviewing)
        {
            Moment now = Clock.Now;
            MonitorStatus status = Status(now);
            _tracker.Review(status, now).ForEach(news => _options.Observer?.Invoke(news));
            TryWrite(() => _updater.Update(status, now));
            if (status.HistoryProblem is not null)
            {
                Notifier.QueueUnstored(UnstoredDecisions.In(status));
            }

            // It comes last, so that a fault in any of this stops it.
            _ = Notifier.SendHeartbeatAsync(status);
        }
    }

    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await _running;
        await _broker.DisposeAsync();
        await _recorder.DisposeAsync();
        TryWrite(() => _updater.SaveRoster(Clock.Now, everyone: true));
        await Notifier.DisposeAsync();
        History.Dispose();
        _temporary?.Delete(recursive: true);
    }

    private MonitorStatus Status(Moment now)
    {
        BrokerStatus broker = Broker;
        List<(string Network, NodeStatus[] Nodes)> roster = Roster.Status(now);
        NetworkRecord[]? records =
            History.Recall(history => roster.Select(entry => NetworkRecord.Read(history, entry.Network)).ToArray());
        string[] heard = [.. roster.Select(entry => entry.Network)];
        BridgeStatus[] bridges = [.. _bridges.Status(now).Where(bridge => Watches(bridge.Network))];
        Problem[] own =
        [
            .. OwnProblems(broker),
            .. RefusedSubscriptions.Find(bridges),
            .. broker.Connected ? _empty.Find(heard, bridges, now) : [],
            .. Notifier.Problems,
        ];
        NetworkStatus[] networks = [.. roster.Select((entry, index) => NetworkStatus.Judge(
            entry.Network,
            entry.Nodes,
            records?[index] ?? NetworkRecord.Empty,
            [.. own, .. SettingsProblems?.Invoke(entry.Network, entry.Nodes) ?? []]))];
        return new MonitorStatus(now.Wall, broker, _recorder.Problem, _counter.Counts, networks)
        {
            Problems = own,
            Bridges = bridges,
        };
    }

    private async Task RunAsync()
    {
        while (await _timer.WaitForNextTickAsync())
        {
            try
            {
                Review();
                _fault = null;
            }
            catch (Exception error)
            {
                // Whatever the fault, ending this loop would leave a green page that no one keeps up.
                _fault = error.Message;
            }
        }
    }

    private void TryWrite(Action write)
    {
        try
        {
            // While decisions wait to be stored, the history would seem to lack them.
            if (_recorder.Problem is null)
            {
                write();
            }
        }
        catch (SqliteException)
        {
            // The recorder meets the same fault, and reports it.
        }
    }

    private IEnumerable<Problem> OwnProblems(BrokerStatus broker)
    {
        if (!broker.Connected)
        {
            string text = $"The monitor has had no contact with {broker.Address} since {Phrases.Time(broker.Since)}: "
                + $"{broker.Problem}. It cannot tell you of alarms. Check the broker.";
            yield return new Problem(ProblemKind.NoBroker, [], text);
        }

        if (_options.Boards?.Check().Problem is { } unusable)
        {
            yield return new Problem(ProblemKind.BoardsFolder, [], $"{unusable} Until that is mended, settings cannot "
                + "be changed, and a bridge cannot start. Boards go on with the settings that they have.");
        }

        if (_recorder.Problem is { } cause)
        {
            string told = Notifier.AreWanted ? " You are still told when an alarm starts." : "";
            yield return new Problem(ProblemKind.NoHistory, [], $"{cause} Until that is mended, readings are lost, "
                + $"and decisions wait at the broker to be stored.{told}");
        }
        else if (_fault is { } fault)
        {
            yield return new Problem(ProblemKind.NoHistory, [], $"{fault} Restart the monitor.");
        }
    }

    private ValueTask ReceiveAsync(Delivery delivery, CancellationToken cancellation)
    {
        Report? report = null;
        switch (MessageParser.Parse(delivery.Topic, delivery.Payload, out SkipReason reason))
        {
            case null when _bridges.TryHear(delivery.Topic, delivery.Payload, Clock.Now):
                break;
            case null:
                _counter.Skipped(reason, delivery.Topic);
                break;
            case DecisionMessage decision:
                report = Hear(decision, delivery.Late);
                break;
            case Message message and not EventMessage when Watches(message.Network):
                Hear(message, delivery.Topic);
                break;
        }

        _counter.Received();
        return _recorder.RecordAsync(report, delivery.Acknowledge, cancellation);
    }

    // A session keeps the subscriptions of earlier runs, which may have watched other networks.
    private bool Watches(string network) => _options.Network is null || network == _options.Network;

    private Report Hear(DecisionMessage message, bool late)
    {
        // The decision is stored even if the roster has no room for its node.
        Moment now = Clock.Now;
        _ = Watches(message.Network) && Roster.TryHear(message, now, out _);
        NodeStatus[] nodes = Roster.Status(message.Network, now);
        NodeStatus? sender = nodes.FirstOrDefault(node => node.Name == message.Node);

        // A state may have overtaken the message, which a broker holds back for as long as the disk is full.
        DateTimeOffset time = now.Wall - message.Age;
        if (sender is { Current: true, State.LastDecision: { } shown } && shown.Id == message.Id)
        {
            time = Period.Earlier(time, sender.LastState - shown.Age);
        }

        // A node that does not name the quantity has only one.
        string? quantity = message.Quantity ?? sender?.State?.Quantity;
        StoredDecision decision = RoundCheck.Stamp(message, now.Wall, late) with { Time = time, Quantity = quantity };
        return new Report(decision, message.Change, Split.Exists(nodes));
    }

    private void Hear(Message message, string topic)
    {
        Moment now = Clock.Now;
        if (!Roster.TryHear(message, now, out StoredReading? reading))
        {
            _counter.Skipped(SkipReason.OverLimit, topic);
            return;
        }

        if (reading is not null && !_recorder.TryRecord(reading))
        {
            _counter.Skipped(SkipReason.Unstored);
        }

        _options.Observer?.Invoke(new NodeHeard(now.Wall, message));
    }
}
