namespace RcFirmware.Offences.Nano;

public static class Signs
{
    public static bool Shifted(ulong[] values) => (long)values[0] >> 1 < 0;

    public static bool Remainder(ulong value) => (long)value % 10 < 0;

    public static long Widened(uint now, uint then) => (int)(now - then);

    public static double ByteOnTheLeft(byte count, long step) => count * step;

    public static double ConstantOnTheLeft(long step) => 3_000_000_000 * step;

    public static double OnOneBranch(bool first, uint a, long b) => (first ? a : b) * b;

    public static long Returned(byte value) => value;

    public static double Passed(ushort value) => ConstantOnTheLeft(value);

    public static void StoredByReference(out long target, uint value) => target = value;
}
