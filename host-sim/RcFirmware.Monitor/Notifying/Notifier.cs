using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;

namespace RcFirmware.Monitor.Notifying;

/// <summary>Tells people what happens, and tells a watchdog that it still can.</summary>
internal sealed class Notifier : IAlarmNotices, IAsyncDisposable
{
    private static readonly TimeSpan PollEvery = TimeSpan.FromSeconds(1);

    // A post that is cut off may have arrived, and would be repeated at the next start.
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(1);

    private readonly NoticeQueue _queue;
    private readonly SemaphoreSlim _polling = new(1);
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationTokenSource _abort = new();
    private readonly NoticeSender? _sender;
    private readonly Heartbeat? _heartbeat;
    private volatile string? _fault;
    private bool _hadNetwork;
    private QueueEntry[] _waitingAtLastPoll = [];
    private Task _running = Task.CompletedTask;
    private Task _heartbeatRequest = Task.CompletedTask;

    /// <param name="targets">Notices that wait in the file go there, even if they were queued for another.</param>
    public Notifier(HistoryFile file, MonitorClock clock, NoticeTargets targets)
    {
        _queue = new NoticeQueue(file);
        _heartbeat = targets.Heartbeat is null ? null : new Heartbeat(targets.Heartbeat, clock);
        _sender = targets.Notify is null ? null : new(new Webhook(targets.Notify, targets.Format), _queue, clock);
    }

    public bool AreWanted => _sender is not null;

    /// <summary>The server that is sent notices.</summary>
    public string? Host => _sender?.Webhook.Host;

    public string? HeartbeatHost => _heartbeat?.Host;

    public IEnumerable<Problem> Problems
    {
        get
        {
            if ((_fault ?? _sender?.Problem) is { } notNotified)
            {
                yield return new Problem(ProblemKind.NotNotified, [], notNotified);
            }

            if (_heartbeat?.Problem is { } noHeartbeat)
            {
                yield return new Problem(ProblemKind.NoHeartbeat, [], noHeartbeat);
            }
        }
    }

    public void Start() => _running = Task.Run(RunAsync);

    /// <inheritdoc cref="NoticeQueue.Add"/>
    public void Queue(Notice notice, Action<SqliteConnection>? alongside = null)
    {
        if (AreWanted)
        {
            _queue.Add(notice, alongside);
        }
    }

    public void QueueUnstored(IReadOnlyCollection<Report> reports)
    {
        if (AreWanted && reports.Count > 0)
        {
            _queue.AddUnstored(reports);
        }
    }

    /// <summary>Sends a heartbeat if one is due, and an alarm would be both heard and told.</summary>
    /// <returns>The request that is under way, if one is.</returns>
    public Task SendHeartbeatAsync(MonitorStatus status)
    {
        // A network is no longer listed once its last node is retired, as when a bridge's last sensor is removed.
        _hadNetwork |= status.Networks.Count > 0;
        bool lacksNodes = (_hadNetwork && status.Networks.Count == 0)
            || status.Problems.Any(problem => problem.Kind == ProblemKind.NoNodes);

        // One heartbeat stands for every network, and may be all that the user looks at.
        bool anyStopped = status.Networks.Any(network => network.HasStoppedDetecting());
        bool heard = status.Broker.Connected && !lacksNodes && !anyStopped;
        bool told = _fault is null && _sender?.IsFailing != true;
        if (heard && told && _heartbeatRequest.IsCompleted && _heartbeat is { } heartbeat)
        {
            _heartbeatRequest = heartbeat.SendIfDueAsync(_stop.Token);
        }

        return _heartbeatRequest;
    }

    /// <summary>Says what is known of a test that was accepted.</summary>
    /// <exception cref="InputException">There is no address.</exception>
    /// <exception cref="IOException">It was not accepted.</exception>
    public async Task<string> TestAsync(CancellationToken cancellation)
    {
        NoticeSender sender = _sender ?? throw new InputException("Start the monitor with --notify URL.");
        Reply reply = await sender.TestAsync(cancellation);
        return reply.Kind == ReplyKind.Accepted
            ? sender.Webhook.TestAccepted
            : throw new IOException($"Posting to {sender.Webhook.Host} failed: {reply.Reason}.");
    }

    /// <summary>
    /// Sends what was waiting at the last call too: the pause lets every node's report of an alarm come in.
    /// It runs by itself once a second.
    /// </summary>
    public async Task PollAsync()
    {
        await _polling.WaitAsync(_stop.Token);
        try
        {
            if (_sender is { } sender)
            {
                QueueEntry[] waiting = _queue.Waiting();
                QueueEntry[] ready = [.. waiting.Intersect(_waitingAtLastPoll)];
                _waitingAtLastPoll = waiting;
                await sender.SendAsync(ready, _stop.Token, _abort.Token);
            }
        }
        finally
        {
            _polling.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        _abort.CancelAfter(TimeToFinish);
        await Task.WhenAll(_running, _heartbeatRequest).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _queue.Dispose();
        _polling.Dispose();
        _stop.Dispose();
        _abort.Dispose();
    }

    private async Task RunAsync()
    {
        while (true)
        {
            await Task.Delay(PollEvery, _stop.Token);
            try
            {
                await PollAsync();
                _fault = null;
            }
            catch (Exception error) when (!_stop.IsCancellationRequested)
            {
                // Whatever the fault, ending this loop would end all notices in silence.
                _fault = $"Notices cannot be sent: {error.Message}";
            }
        }
    }
}
