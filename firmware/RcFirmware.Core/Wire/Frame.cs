namespace RcFirmware.Core.Wire;

/// <summary>
/// The header that every frame starts with, as byte offsets. Numbers are little-endian and
/// aligned to their size. docs/internals/protocol.md describes each field.
/// </summary>
public static class Frame
{
    /// <summary>The most that ESP-NOW carries. No frame is longer.</summary>
    public const int MaxBytes = 250;

    public const int TagBytes = 16;

    /// <summary>The address of a frame for every node in range.</summary>
    public const int Everyone = 0;

    internal const int CurrentVersion = 1;
    internal const int SignedFlag = 0x80;
    internal const int MaxNameBytes = 64;

    internal const int Version = 0;
    internal const int Kind = 1;
    internal const int From = 2;
    internal const int To = 3;
    internal const int Network = 4;
    internal const int Sequence = 8;

    /// <summary>The session in a gossip frame, and the sender's boot number in any other.</summary>
    internal const int Context = 12;
    internal const int HeaderBytes = 16;

    /// <summary>The id that a frame claims to come from. Believe it only of a frame that the node accepted.</summary>
    public static int SenderOf(byte[] frame) => frame[From];

    internal static void PutInt32(byte[] frame, int at, int value)
    {
        frame[at] = (byte)value;
        frame[at + 1] = (byte)(value >> 8);
        frame[at + 2] = (byte)(value >> 16);
        frame[at + 3] = (byte)(value >> 24);
    }

    internal static void PutInt64(byte[] frame, int at, long value)
    {
        int low = (int)value;
        int high = (int)(value >> 32);
        frame[at] = (byte)low;
        frame[at + 1] = (byte)(low >> 8);
        frame[at + 2] = (byte)(low >> 16);
        frame[at + 3] = (byte)(low >> 24);
        frame[at + 4] = (byte)high;
        frame[at + 5] = (byte)(high >> 8);
        frame[at + 6] = (byte)(high >> 16);
        frame[at + 7] = (byte)(high >> 24);
    }
}
