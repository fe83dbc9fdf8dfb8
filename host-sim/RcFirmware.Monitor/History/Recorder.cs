using System.Threading.Channels;

namespace RcFirmware.Monitor.History;

/// <summary>
/// Carries decisions and readings to the history file, off the broker's thread. A message is acknowledged
/// only after the commit that holds it, so whenever the monitor dies, the broker still has all that the file lacks.
/// </summary>
internal sealed class Recorder : IAsyncDisposable
{
    private const int MaxWaitingReadings = 50_000;
    private const int MaxWaitingMessages = 10_000;
    private static readonly TimeSpan CommitEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PruneEvery = TimeSpan.FromMinutes(1);

    private readonly Channel<Entry> _messages = Channel.CreateBounded<Entry>(MaxWaitingMessages);
    private readonly Channel<StoredReading> _readings = Channel.CreateBounded<StoredReading>(MaxWaitingReadings);
    private readonly CancellationTokenSource _stop = new();
    private readonly HistoryFile _file;
    private readonly MonitorOptions _options;
    private readonly IAlarmNotices? _notices;
    private readonly MonitorClock _clock;
    private readonly Pruning _pruning;
    private readonly Task _running;

    // What the next commit will hold. After a failed commit it stays, and is tried again.
    private List<Entry> _messageBatch = [];
    private List<StoredReading> _readingBatch = [];
    private int _toldUnstored;
    private Moment _lastPruned;
    private Moment _lastStep;

    public Recorder(HistoryFile file, MonitorOptions options, IAlarmNotices? notices = null)
    {
        _file = file;
        _options = options;
        _notices = notices;
        _clock = new MonitorClock(options.Clock);
        _pruning = new Pruning(file, options.KeepReadings);
        _lastStep = _clock.Now;
        _running = Task.Run(RunAsync);
    }

    /// <summary>Why the file cannot be written at present, such as a full disk.</summary>
    public string? Problem { get; private set; }

    /// <summary>
    /// Stores the decision, if there is one, and then acknowledges its message.
    /// Other messages pass this way too, since MQTT wants acknowledgements in order.
    /// </summary>
    public ValueTask RecordAsync(Report? report, Func<Task>? acknowledge, CancellationToken cancellation) =>
        report is null && acknowledge is null
            ? ValueTask.CompletedTask
            : _messages.Writer.WriteAsync(new Entry(report, acknowledge), cancellation);

    /// <summary>False when the disk is too far behind. Readings never hold up decisions.</summary>
    public bool TryRecord(StoredReading reading) => _readings.Writer.TryWrite(reading);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        await CommitAsync();
        _stop.Dispose();
    }

    private static List<T> Drain<T>(Channel<T> channel)
    {
        List<T> items = [];
        for (int left = channel.Reader.Count; left > 0 && channel.Reader.TryRead(out T? item); left--)
        {
            items.Add(item);
        }

        return items;
    }

    // Readings are committed once a second, which spares an SD card. A decision is committed at once.
    private async Task RunAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            await CommitAsync();
            using var due = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
            due.CancelAfter(CommitEvery);
            Task pause = Problem is null
                ? _messages.Reader.WaitToReadAsync(due.Token).AsTask()
                : Task.Delay(CommitEvery, _stop.Token);
            await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task CommitAsync()
    {
        _messageBatch.AddRange(_messageBatch.Count < MaxWaitingMessages ? Drain(_messages) : []);
        _readingBatch = _readingBatch.Count == 0 ? Drain(_readings) : _readingBatch;

        if (_file.IsGone)
        {
            Fail("Its file has been moved or deleted. Put it back, or restart the monitor.");
            return;
        }

        try
        {
            // Pruning comes first, because on a full disk it makes room.
            Prune();
            Report[] reports = [.. _messageBatch.Select(entry => entry.Report).OfType<Report>()];
            if (_readingBatch.Count + reports.Length > 0)
            {
                _file.Store(reports, _readingBatch, notify: _notices?.AreWanted == true)
                    .ForEach(decision => _options.Observer?.Invoke(new DecisionStored(decision)));
            }
        }
        catch (Exception error)
        {
            // Whatever the fault, ending this loop would leave decisions unstored and untold, with no problem listed.
            Fail(error.Message);
            return;
        }

        SetProblem(problem: null);
        foreach (Entry entry in _messageBatch)
        {
            await (entry.Acknowledge?.Invoke() ?? Task.CompletedTask);
        }

        (_messageBatch, _readingBatch, _toldUnstored) = ([], [], 0);
    }

    private void Fail(string problem)
    {
        SetProblem(problem);
        _notices?.QueueUnstored([.. _messageBatch.Skip(_toldUnstored).Select(entry => entry.Report).OfType<Report>()]);
        _toldUnstored = _messageBatch.Count;
    }

    private void Prune()
    {
        Moment now = _clock.Now;
        if (now.Stepped != _lastStep.Stepped)
        {
            (_lastStep, _lastPruned) = (now, default);
        }

        if (now.Since(_lastPruned) >= PruneEvery && _pruning.Run(new Period(_lastStep.Wall, now.Wall)))
        {
            _lastPruned = now;
        }
    }

    private void SetProblem(string? problem)
    {
        if (problem != Problem)
        {
            Problem = problem;
            _options.Observer?.Invoke(new HistoryChanged(_options.Clock.GetUtcNow(), problem));
        }
    }

    private readonly record struct Entry(Report? Report, Func<Task>? Acknowledge);
}
