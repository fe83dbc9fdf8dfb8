using System;
using System.Security.Cryptography;
using RcFirmware.Core.Wire;

namespace RcFirmware.Esp32;

internal sealed class NativeMac(byte[] key) : IFrameMac
{
    /// <summary>Null where frames are not signed.</summary>
    public static NativeMac? For(byte[]? key) => key is null ? null : new NativeMac(key);

    // The library hashes whole arrays only.
    public byte[] Compute(byte[] data, int length)
    {
        byte[] exact = new byte[length];
        Array.Copy(data, exact, length);
        return HMACSHA256.HashData(key, exact);
    }
}
