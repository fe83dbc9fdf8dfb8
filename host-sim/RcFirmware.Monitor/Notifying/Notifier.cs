using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using RcFirmware.Core.Time;
using RcFirmware.Monitor.History;

namespace RcFirmware.Monitor.Notifying;

/// <summary>
/// Sends the notices that wait in the history, alarms first. One is deleted only after the webhook has taken it,
/// so it outlasts an outage and a restart.
/// </summary>
internal sealed class Notifier(HistoryFile file, Webhook webhook) : IAsyncDisposable
{
    private const int FirstRetryMs = 1000;
    private const int LongestRetryMs = 30_000;
    private const int MostWaitingProblems = 100;
    private static readonly TimeSpan PollEvery = TimeSpan.FromSeconds(1);

    // A post that is cut off may have arrived, and would be repeated at the next start.
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(1);

    private readonly ConcurrentQueue<Notice> _unstored = [];
    private readonly HashSet<long> _sent = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationTokenSource _abort = new();
    private Task _running = Task.CompletedTask;

    /// <summary>Why the last notice was not taken, while it still waits.</summary>
    public string? Problem { get; private set; }

    public Webhook Webhook => webhook;

    public static void Queue(SqliteConnection history, Notice notice) => history.Run(
        """
        INSERT INTO notices (notice) VALUES ($1);
        DELETE FROM notices WHERE number IN (
            SELECT number FROM notices WHERE alarm IS NULL ORDER BY number DESC LIMIT -1 OFFSET $2);
        """,
        JsonSerializer.Serialize(notice, MonitorJson.Format),
        MostWaitingProblems);

    /// <summary>For when the history cannot be written. Such a notice does not outlast a restart.</summary>
    public void QueueInMemory(Notice notice)
    {
        if (_unstored.Count < MostWaitingProblems)
        {
            _unstored.Enqueue(notice);
        }
    }

    public void Start() => _running = Task.Run(RunAsync);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        _abort.CancelAfter(TimeToFinish);
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        webhook.Dispose();
        _stop.Dispose();
        _abort.Dispose();
    }

    private static Notice Read(SqliteConnection history, long number)
    {
        if (history.One<long?>("SELECT alarm FROM notices WHERE number = $1", number) is long alarmNumber)
        {
            StoredAlarm alarm = Alarms.Find(history, alarmNumber)!;
            return Notice.Of(alarm, Contributions.Of(history, alarm));
        }

        string json = history.One<string>("SELECT notice FROM notices WHERE number = $1", number) ?? "null";
        return JsonSerializer.Deserialize<Notice>(json, MonitorJson.Format)!;
    }

    private async Task RunAsync()
    {
        var backoff = new Backoff(FirstRetryMs, LongestRetryMs, Random.Shared.NextInt64());
        while (true)
        {
            // The pause between finding a notice and writing it lets every node's report of an alarm come in.
            long[] waiting = file.Recall(Waiting) ?? [];
            await Task.Delay(Problem is null ? PollEvery : TimeSpan.FromMilliseconds(backoff.NextMs()), _stop.Token);
            try
            {
                Problem = await SendAsync(waiting);
            }
            catch (Exception error) when (!_stop.IsCancellationRequested)
            {
                // Whatever the fault, ending this loop would end all notices in silence.
                Problem = error.Message.TrimEnd('.');
            }

            if (Problem is null)
            {
                backoff.Reset();
            }
        }
    }

    private long[] Waiting(SqliteConnection history) =>
        [.. history.Rows("SELECT number FROM notices ORDER BY alarm IS NULL, number LIMIT 100")
            .Select(row => row.GetInt64(0))];

    private async Task<string?> SendAsync(long[] waiting)
    {
        foreach (long number in waiting.TakeWhile(_ => !_stop.IsCancellationRequested))
        {
            if (!_sent.Contains(number) && file.Recall(history => Read(history, number)) is { } notice)
            {
                if (await webhook.PostAsync(notice, _abort.Token) is { } problem)
                {
                    return problem;
                }

                _sent.Add(number);
            }

            DeleteIfSent(number);
        }

        while (_unstored.TryPeek(out Notice? notice))
        {
            if (await webhook.PostAsync(notice, _abort.Token) is { } problem)
            {
                return problem;
            }

            _unstored.TryDequeue(out _);
        }

        return null;
    }

    private void DeleteIfSent(long number)
    {
        try
        {
            if (_sent.Contains(number))
            {
                file.Write(history => history.Run("DELETE FROM notices WHERE number = $1", number));
                _sent.Remove(number);
            }
        }
        catch (SqliteException)
        {
            // It stays among the sent, so a full disk does not make it repeat.
        }
    }
}
