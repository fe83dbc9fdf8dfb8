namespace RcFirmware.Core.Reporting;

/// <summary>Where the <see cref="Reporter"/> stands with the broker. Each phase has a time limit.</summary>
internal enum Phase
{
    /// <summary>Between attempts. When the time is up, it connects.</summary>
    Resting,

    /// <summary>When the time is up it gives up the connection, as it does while awaiting anything.</summary>
    Connecting,

    /// <summary>Online, with nothing to be acknowledged. When the time is up, it pings.</summary>
    Idle,
    AwaitingStatus,
    AwaitingDecision,
    AwaitingPing,
}
