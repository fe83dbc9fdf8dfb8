namespace RcFirmware.Monitor.Notifying;

internal enum ReplyKind
{
    Accepted,

    /// <summary>The server takes nothing at present, so everything waits, in its order.</summary>
    Unavailable,

    /// <summary>The server said no, for a reason that may be mended there, such as a login.</summary>
    Refused,

    /// <summary>The server said that the request itself is wrong, so repeating it is useless.</summary>
    Rejected,
}

/// <summary>What came of one request.</summary>
/// <param name="Reason">In words, with the server's own if it gave any. It holds no part of the address.</param>
internal sealed record Reply(ReplyKind Kind, string Reason)
{
    /// <summary>The start of the server's own text.</summary>
    public string Text { get; init; } = "";

    /// <summary>How long the server asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }
}
