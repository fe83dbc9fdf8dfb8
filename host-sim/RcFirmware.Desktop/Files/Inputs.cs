using System.Collections.Concurrent;

namespace RcFirmware.Desktop.Files;

/// <summary>The files that this run reads, and so must not write over.</summary>
public static class Inputs
{
    private static readonly ConcurrentDictionary<string, bool> Read = new(RealPath.Comparer);

    /// <summary>Opening a text file adds it. Add any other kind, and any that is named but may go unread.</summary>
    public static void Add(string? path)
    {
        if (File.Exists(path))
        {
            Read[RealPath.Of(path)] = true;
        }
    }

    internal static bool Contains(string realPath) => Read.ContainsKey(realPath);
}
