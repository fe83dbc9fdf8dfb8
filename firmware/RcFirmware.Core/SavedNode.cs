using System;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core;

/// <summary>What a node carries across a planned restart, and its stored form.</summary>
internal sealed class SavedNode
{
    private const int Format = 1;
    private const int Quantities = (int)Quantity.Humidity + 1;

    private const int WeightAt = 1;
    private const int AlarmQuantityAt = 2;
    private const int ChecksumAt = 4;
    private const int LiveAt = 8;
    private const int LevelsAt = LiveAt + NodeSet.Bytes;
    private const int AlarmAt = LevelsAt + (Quantities * LevelBytes);

    // Within one quantity's level. It has no readings where none was saved.
    private const int ReadingAt = 8;
    private const int ReadingsAt = 16;
    private const int SlotMsAt = 20;
    private const int IsReadyAt = 24;
    private const int LevelBytes = 32;

    public readonly NodeSet Live = new();

    /// <summary>By <see cref="Quantity"/>.</summary>
    public readonly SavedLevel?[] Levels = new SavedLevel?[Quantities];

    public int Weight;

    /// <summary>The decision of an alarm that stood, or empty.</summary>
    public byte[] Alarm = new byte[0];

    public Quantity AlarmQuantity;

    /// <summary>Null for bytes that are torn, or of another format.</summary>
    public static SavedNode? Parse(byte[] bytes)
    {
        if (bytes.Length < AlarmAt || bytes[0] != Format || BitConverter.ToInt32(bytes, ChecksumAt) != Checksum(bytes))
        {
            return null;
        }

        var saved = new SavedNode
        {
            Weight = bytes[WeightAt],
            AlarmQuantity = (Quantity)bytes[AlarmQuantityAt],
            Alarm = new byte[bytes.Length - AlarmAt],
        };
        Array.Copy(bytes, AlarmAt, saved.Alarm, 0, saved.Alarm.Length);
        saved.Live.Read(bytes, LiveAt);
        for (int quantity = 0; quantity < Quantities; quantity++)
        {
            saved.Levels[quantity] = ReadLevel(bytes, LevelsAt + (quantity * LevelBytes));
        }

        return saved;
    }

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[AlarmAt + Alarm.Length];
        bytes[0] = Format;
        bytes[WeightAt] = (byte)Weight;
        bytes[AlarmQuantityAt] = (byte)AlarmQuantity;
        Live.Write(bytes, LiveAt);
        Array.Copy(Alarm, 0, bytes, AlarmAt, Alarm.Length);
        for (int quantity = 0; quantity < Quantities; quantity++)
        {
            if (Levels[quantity] is { } level)
            {
                WriteLevel(bytes, LevelsAt + (quantity * LevelBytes), level);
            }
        }

        Frame.PutInt32(bytes, ChecksumAt, Checksum(bytes));
        return bytes;
    }

    private static SavedLevel? ReadLevel(byte[] bytes, int at)
    {
        var level = new SavedLevel
        {
            Level = BitConverter.Int64BitsToDouble(BitConverter.ToInt64(bytes, at)),
            Reading = BitConverter.Int64BitsToDouble(BitConverter.ToInt64(bytes, at + ReadingAt)),
            Readings = BitConverter.ToInt32(bytes, at + ReadingsAt),
            SlotMs = BitConverter.ToInt32(bytes, at + SlotMsAt),
            IsReady = bytes[at + IsReadyAt] != 0,
        };
        return level.Readings > 0 ? level : null;
    }

    private static void WriteLevel(byte[] bytes, int at, SavedLevel level)
    {
        Frame.PutInt64(bytes, at, BitConverter.DoubleToInt64Bits(level.Level));
        Frame.PutInt64(bytes, at + ReadingAt, BitConverter.DoubleToInt64Bits(level.Reading));
        Frame.PutInt32(bytes, at + ReadingsAt, level.Readings);
        Frame.PutInt32(bytes, at + SlotMsAt, level.SlotMs);
        bytes[at + IsReadyAt] = (byte)(level.IsReady ? 1 : 0);
    }

    // Of all the bytes, with zeros in its own place.
    private static int Checksum(byte[] bytes)
    {
        byte[] copy = new byte[bytes.Length];
        Array.Copy(bytes, copy, bytes.Length);
        Frame.PutInt32(copy, ChecksumAt, 0);
        return Fnv.Hash(copy);
    }
}
