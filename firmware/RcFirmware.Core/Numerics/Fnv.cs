namespace RcFirmware.Core.Numerics;

/// <summary>The FNV-1a hash, for telling networks and settings apart. It protects nothing.</summary>
internal static class Fnv
{
    public static int Hash(byte[] bytes)
    {
        int hash = unchecked((int)2166136261);
        foreach (byte next in bytes)
        {
            hash = (hash ^ next) * 16777619;
        }

        return hash;
    }
}
