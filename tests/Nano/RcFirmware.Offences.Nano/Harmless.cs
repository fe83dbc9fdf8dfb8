using System;

namespace RcFirmware.Offences.Nano;

/// <summary>The near misses: each of these runs on the interpreter as it does on .NET.</summary>
public sealed class Harmless : Hidden
{
    private static readonly long[] Steps = [1, 2, 3];
    private static readonly long FirstStep = Steps[0];

    private long _stored;

    public int Size { get; init; }

    public static long Jagged(long[][] rows, long row) => rows[row][0] + FirstStep + Table.First();

    public static double ByteOnTheRight(byte count, long step) => step * count;

    public static long ByteThroughInt(byte value) => (long)(int)value << 56 >> 8;

    public static int UintThroughLong(uint value) => (int)(long)value >> 1;

    public static long LogicalShift(long value) => value >>> 11;

    public static double UnsignedThroughout(ulong value) => (value >> 11) % 10;

    public static double FromBits(ulong bits) => BitConverter.Int64BitsToDouble((long)bits);

    public static int HalfLength(uint[] values) => values.Length >> 1;

    public static string Integers(int count, DayOfWeek day) => $"{count} on {(int)day}";

    public override int Value() => new Harmless { Size = 2 }.Size;

    public long ThroughAField(ulong value)
    {
        _stored = (long)value;
        return _stored >> 1;
    }

    public int Guarded(Action action)
    {
        try
        {
            lock (this)
            {
                action();
            }

            return 0;
        }
        catch (Exception error) when (error is not ArgumentException)
        {
            return error.Message.Length;
        }
    }
}
