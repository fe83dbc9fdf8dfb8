using System.Threading.Channels;
using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>
/// Carries decisions and readings to the history file, off the broker's thread. A message is acknowledged
/// only after the commit that holds it, so whenever the monitor dies, the broker still has all that the file lacks.
/// </summary>
internal sealed class Recorder : IAsyncDisposable
{
    private const int MaxWaitingReadings = 50_000;
    private const int MaxWaitingMessages = 10_000;
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PruneEvery = TimeSpan.FromMinutes(1);

    private readonly Channel<Entry> messages = Channel.CreateBounded<Entry>(MaxWaitingMessages);
    private readonly Channel<StoredReading> readings = Channel.CreateBounded<StoredReading>(MaxWaitingReadings);
    private readonly CancellationTokenSource stop = new();
    private readonly HistoryFile file;
    private readonly MonitorOptions options;
    private readonly Task running;

    // What the next commit will hold. After a failed commit it stays as it is, and is tried again.
    private List<Entry> messageBatch = [];
    private List<StoredReading> readingBatch = [];
    private DateTimeOffset lastPruned;

    public Recorder(HistoryFile file, MonitorOptions options)
    {
        this.file = file;
        this.options = options;
        running = Task.Run(RunAsync);
    }

    /// <summary>Why the file cannot be written at present, such as a full disk.</summary>
    public string? Problem { get; private set; }

    /// <summary>
    /// Stores the decision, if there is one, and then acknowledges its message.
    /// Other messages pass this way too, since MQTT wants acknowledgements in order.
    /// </summary>
    public ValueTask RecordAsync(StoredDecision? decision, Func<Task>? acknowledge, CancellationToken cancellation) =>
        decision is null && acknowledge is null ? ValueTask.CompletedTask : messages.Writer.WriteAsync(new Entry(decision, acknowledge), cancellation);

    /// <summary>False when the disk is too far behind. Readings never hold up decisions.</summary>
    public bool TryRecord(StoredReading reading) => readings.Writer.TryWrite(reading);

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        await CommitAsync();
        stop.Dispose();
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

    // Readings wait for the beat, which spares an SD card. A decision is committed at once.
    private async Task RunAsync()
    {
        while (!stop.IsCancellationRequested)
        {
            await CommitAsync();
            using var beat = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
            beat.CancelAfter(Beat);
            Task pause = Problem is null ? messages.Reader.WaitToReadAsync(beat.Token).AsTask() : Task.Delay(Beat, stop.Token);
            await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task CommitAsync()
    {
        if (messageBatch.Count + readingBatch.Count == 0)
        {
            (messageBatch, readingBatch) = (Drain(messages), Drain(readings));
        }

        try
        {
            // Pruning comes first, because on a full disk it makes room.
            Prune();
            if (readingBatch.Count > 0 || messageBatch.Any(entry => entry.Decision is not null))
            {
                file.Store(messageBatch.Select(entry => entry.Decision).OfType<StoredDecision>(), readingBatch)
                    .ForEach(decision => options.Observer?.Invoke(new DecisionStored(decision)));
            }
        }
        catch (SqliteException error)
        {
            Report(error.Message);
            return;
        }

        Report(problem: null);
        foreach (Entry entry in messageBatch)
        {
            await (entry.Acknowledge?.Invoke() ?? Task.CompletedTask);
        }

        (messageBatch, readingBatch) = ([], []);
    }

    private void Prune()
    {
        DateTimeOffset now = options.Clock.GetUtcNow();
        if ((now - lastPruned).Duration() >= PruneEvery && file.PruneReadings(options.KeepReadings < now - DateTimeOffset.UnixEpoch ? now - options.KeepReadings : DateTimeOffset.UnixEpoch))
        {
            lastPruned = now;
        }
    }

    private void Report(string? problem)
    {
        if (problem != Problem)
        {
            Problem = problem;
            options.Observer?.Invoke(new HistoryChanged(options.Clock.GetUtcNow(), problem));
        }
    }

    private readonly record struct Entry(StoredDecision? Decision, Func<Task>? Acknowledge);
}
