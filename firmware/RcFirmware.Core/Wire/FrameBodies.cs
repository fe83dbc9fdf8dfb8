namespace RcFirmware.Core.Wire;

internal enum FrameKind
{
    Request = 1,
    Reply = 2,
    Beacon = 3,
    Ask = 4,
    Answer = 5,
    Confirm = 6,
    Taken = 7,
    Totals = 8,
}

/// <summary>A request or a reply: a total for each lane, then in a request each lane's value.</summary>
internal static class GossipFrame
{
    public const int Round = 16;
    public const int Transfers = 20;
    public const int TransfersSeen = 21;
    public const int Stamp = 22;
    public const int Flags = 23;
    public const int Totals = 24;

    public const int NewcomerFlag = 1;
    public const int OthersShift = 1;
}

/// <summary>Running totals: the sender's own entry, then those that it relays.</summary>
internal static class TotalsFrame
{
    public const int Round = 16;
    public const int EntryBytes = 20;
    public const int Missed = 21;

    /// <summary>Two bytes that name the sender's settings, or 0 while they are those of all its links.</summary>
    public const int SettingsTag = 22;

    public const int Entries = 24;
}

/// <summary>
/// One node's totals, as offsets from the start of the entry. The source's first byte is the node's id.
/// </summary>
internal static class TotalsEntry
{
    public const int Source = 0;
    public const int Count = 4;
    public const int Totals = 8;
}

/// <summary>The roll call, then the latest decision.</summary>
internal static class BeaconFrame
{
    public const int Epoch = 16;
    public const int Proposer = 20;
    public const int Flags = 21;
    public const int FirstId = 22;
    public const int Outcome = 23;
    public const int Live = 24;
    public const int Present = 56;
    public const int Heard = 88;
    public const int Heads = 120;

    /// <summary>
    /// The last byte of the heads, which holds the alarm's size unless ids are high enough to need it.
    /// </summary>
    public const int AlarmSize = 151;

    public const int Round = 152;
    public const int FirstBoot = 156;
    public const int Statistic = 160;
    public const int Name = 164;

    public const int LastOutcome = 4;

    /// <summary>In the first byte of the heard set, whose bit for id 0 is free: the sender is past a limit.</summary>
    public const int PastLimitFlag = 1;

    public const int AlarmFlag = 1;
    public const int OverdueFlag = 2;
    public const int QuantityShift = 2;
    public const int MovingShift = 4;
    public const int LastWordShift = 6;
    public const int TwoBits = 3;
}

/// <summary>Ask, answer, confirm or taken.</summary>
internal static class HandshakeFrame
{
    public const int Token = 16;
    public const int Echo = 20;
    public const int Fingerprint = 24;
    public const int BeaconSequence = 28;
    public const int Bytes = 32;
}
