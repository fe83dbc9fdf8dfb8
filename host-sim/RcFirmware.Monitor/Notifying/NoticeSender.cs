using RcFirmware.Core.Time;

namespace RcFirmware.Monitor.Notifying;

/// <summary>
/// Takes the queue to one webhook, and decides when to try again. A notice that the server will not take never
/// holds up the others. One thread at a time may send.
/// </summary>
internal sealed class NoticeSender(Webhook webhook, NoticeQueue queue, MonitorClock clock)
{
    private const int FirstRetryMs = 1000;
    private const int LongestRetryMs = 30_000;
    private const int MostRetryMultiple = 20;
    private static readonly TimeSpan GiveUpAfter = TimeSpan.FromHours(24);
    private static readonly TimeSpan ShowDroppedFor = TimeSpan.FromHours(24);

    private readonly Backoff _backoff = new(FirstRetryMs, LongestRetryMs, Random.Shared.NextInt64());
    private readonly Dictionary<QueueEntry, Moment> _firstRefused = [];
    private DateTimeOffset _unavailableUntil;
    private DateTimeOffset _retryRefusedAt;
    private volatile string? _failure;
    private volatile Dropped? _dropped;
    private volatile bool _lastFailed;

    public Webhook Webhook => webhook;

    /// <summary>Whether the last post failed, so that the next alarm may reach no one.</summary>
    public bool IsFailing => _lastFailed;

    /// <summary>Null while every notice has been taken.</summary>
    public string? Problem => (_failure, _dropped) switch
    {
        ({ } reason, _) => $"Posting to {webhook.Host} failed: {reason}. "
            + "The monitor keeps trying. Check that server, and the address given to --notify.",
        (_, { } dropped) when _lastFailed || clock.Now.Since(dropped.Time) < ShowDroppedFor =>
            $"{webhook.Host} would not take the notice \"{dropped.Title}\": {dropped.Reason}. It is not sent again. "
            + "Check --notify and --notify-format, and then send a test.",
        _ => null,
    };

    /// <summary>Posts the entries in their order, unless it is too soon to try again.</summary>
    /// <param name="stop">Starts no further post.</param>
    /// <param name="abort">Cuts a post off.</param>
    public async Task SendAsync(IReadOnlyList<QueueEntry> entries, CancellationToken stop, CancellationToken abort)
    {
        _firstRefused.Keys.Except(entries).ToList().ForEach(gone => _firstRefused.Remove(gone));
        DateTimeOffset now = clock.Now.Steady;
        bool allRefused = entries.Count > 0 && entries.All(_firstRefused.ContainsKey);
        if (now < _unavailableUntil || (allRefused && now < _retryRefusedAt))
        {
            return;
        }

        string? refusal = null;
        foreach (Outgoing outgoing in entries.TakeWhile(_ => !stop.IsCancellationRequested)
            .Select(queue.Read)
            .OfType<Outgoing>())
        {
            Reply reply = await webhook.PostAsync(outgoing.Notice, abort);
            _lastFailed = reply.Kind != ReplyKind.Accepted;
            if (reply.Kind == ReplyKind.Unavailable)
            {
                _failure = reply.Reason;
                _unavailableUntil = clock.Now.Steady + (reply.RetryAfter ?? NextPause());
                return;
            }

            refusal = TryFinish(outgoing, reply) ? refusal : reply.Reason;
        }

        _failure = refusal;
        if (refusal is null)
        {
            _backoff.Reset();
        }
        else
        {
            // Servers ban a client that sends many requests which they refuse.
            _retryRefusedAt = clock.Now.Steady + (Math.Min(_firstRefused.Count, MostRetryMultiple) * NextPause());
        }
    }

    /// <summary>One that is accepted shows that a person has mended what was wrong. Any thread may call it.</summary>
    public async Task<Reply> TestAsync(CancellationToken cancellation)
    {
        Reply reply = await webhook.PostAsync(Notice.Test(clock.Now.Wall), cancellation);
        if (reply.Kind == ReplyKind.Accepted)
        {
            (_dropped, _lastFailed, _retryRefusedAt) = (null, false, default);
        }

        return reply;
    }

    private TimeSpan NextPause() => TimeSpan.FromMilliseconds(_backoff.NextMs());

    // False if the notice is to be tried again.
    private bool TryFinish(Outgoing outgoing, Reply reply)
    {
        Moment now = clock.Now;
        Moment firstRefused = _firstRefused.GetValueOrDefault(outgoing.Entry, now);
        if (reply.Kind == ReplyKind.Refused && now.Since(firstRefused) < GiveUpAfter)
        {
            _firstRefused[outgoing.Entry] = firstRefused;
            return false;
        }

        if (reply.Kind != ReplyKind.Accepted)
        {
            _dropped = new Dropped(outgoing.Notice.Title, reply.Reason, now);
        }

        _firstRefused.Remove(outgoing.Entry);
        queue.Finish(outgoing);
        return true;
    }

    private sealed record Dropped(string Title, string Reason, Moment Time);
}
