namespace RcFirmware.Monitor.Messages;

/// <summary>Counts messages, and those that were skipped by their reason. Safe from any thread.</summary>
internal sealed class MessageCounter
{
    private readonly long[] _skipped = new long[Enum.GetValues<SkipReason>().Length];
    private long _received;
    private string? _lastSkippedTopic;

    public MessageCounts Counts => new(
        Interlocked.Read(ref _received),
        Count(SkipReason.Malformed),
        Count(SkipReason.Oversized),
        Count(SkipReason.Unknown),
        Count(SkipReason.OverLimit),
        Count(SkipReason.Unstored),
        _lastSkippedTopic);

    public void Received() => Interlocked.Increment(ref _received);

    public void Skipped(SkipReason reason, string? topic = null)
    {
        _lastSkippedTopic = topic?[..Math.Min(topic.Length, Fields.MaxTextLength)] ?? _lastSkippedTopic;
        Interlocked.Increment(ref _skipped[(int)reason]);
    }

    private long Count(SkipReason reason) => Interlocked.Read(ref _skipped[(int)reason]);
}

internal sealed record MessageCounts(
    long Received,
    long Malformed,
    long Oversized,
    long Unknown,
    long OverLimit,
    long Unstored,
    string? LastSkippedTopic);
