using System.Security.Cryptography;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Desktop;

/// <summary>HMAC-SHA-256 from .NET's library, for simulated and desktop nodes.</summary>
public sealed class DesktopFrameMac(byte[] key) : IFrameMac
{
    private readonly byte[] _mac = new byte[HMACSHA256.HashSizeInBytes];

    public static IFrameMac? For(NodeSettings settings) => settings.Key is { } key ? new DesktopFrameMac(key) : null;

    public byte[] Compute(byte[] data, int length)
    {
        HMACSHA256.HashData(key, data.AsSpan(0, length), _mac);
        return _mac;
    }
}
