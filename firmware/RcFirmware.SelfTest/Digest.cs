using System;

namespace RcFirmware.SelfTest;

/// <summary>Folds numbers into 64 bits, so that two runs that differ in one bit print different digests.</summary>
public sealed class Digest
{
    private long _hash = 1;

    public void Add(long value)
    {
        _hash = (_hash ^ value) * 1099511628211;
        _hash ^= _hash >>> 29;
    }

    // Processors disagree about the sign of a NaN.
    public void Add(double value) => Add(double.IsNaN(value) ? -1 : BitConverter.DoubleToInt64Bits(value));

    public void Add(string text)
    {
        foreach (char next in text.ToCharArray())
        {
            Add((int)next);
        }
    }

    public void Add(byte[] bytes, int length)
    {
        for (int at = 0; at < length; at++)
        {
            Add((int)bytes[at]);
        }
    }

    public override string ToString() => ((int)(_hash >> 32)).ToString("X8") + ((int)_hash).ToString("X8");
}
