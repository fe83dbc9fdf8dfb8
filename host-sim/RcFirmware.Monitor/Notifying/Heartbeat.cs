namespace RcFirmware.Monitor.Notifying;

/// <summary>
/// Requests an address once a minute, so that the server there can tell the user when the requests stop.
/// </summary>
internal sealed class Heartbeat(Uri address, MonitorClock clock)
{
    private static readonly TimeSpan Every = TimeSpan.FromMinutes(1);

    // Soon enough that one lost request is over before it is told as a problem. Healthchecks allows five a minute.
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(15);

    private readonly Endpoint _endpoint = new(address);
    private DateTimeOffset _due;
    private volatile string? _failure;

    public string Host => _endpoint.Host;

    public string? Problem => _failure is { } reason
        ? $"The heartbeat to {Host} failed: {reason}. That server may report the monitor as dead, or may never do so. "
            + "Check it, and the address given to --heartbeat."
        : null;

    /// <summary>Call it only while an alarm would reach someone, and not again until it has ended.</summary>
    public async Task SendIfDueAsync(CancellationToken cancellation)
    {
        DateTimeOffset now = clock.Now.Steady;
        if (now < _due)
        {
            return;
        }

        using var request = new HttpRequestMessage { Method = HttpMethod.Get };
        Reply reply = await _endpoint.SendAsync(request, cancellation);

        // Healthchecks gives status 200 even for a check that it does not know.
        bool accepted = reply.Kind == ReplyKind.Accepted && reply.Text != "OK (not found)";
        _due = now + (accepted ? Every : reply.RetryAfter ?? RetryAfter);
        _failure = accepted ? null : reply.Reason;
    }
}
