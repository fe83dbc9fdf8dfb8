namespace RcFirmware.Monitor.Messages;

/// <summary>Counts messages, and those that were skipped by their reason. Safe from any thread.</summary>
internal sealed class MessageCounter
{
    private readonly long[] skipped = new long[Enum.GetValues<SkipReason>().Length];
    private long received;
    private string? lastSkippedTopic;

    public MessageCounts Counts => new(
        Interlocked.Read(ref received),
        Count(SkipReason.Malformed),
        Count(SkipReason.Oversized),
        Count(SkipReason.Unknown),
        Count(SkipReason.OverLimit),
        Count(SkipReason.Unstored),
        lastSkippedTopic);

    public void Received() => Interlocked.Increment(ref received);

    public void Skipped(SkipReason reason, string? topic = null)
    {
        lastSkippedTopic = topic?[..Math.Min(topic.Length, Fields.MaxTextLength)] ?? lastSkippedTopic;
        Interlocked.Increment(ref skipped[(int)reason]);
    }

    private long Count(SkipReason reason) => Interlocked.Read(ref skipped[(int)reason]);
}

internal sealed record MessageCounts(long Received, long Malformed, long Oversized, long Unknown, long OverLimit, long Unstored, string? LastSkippedTopic);
