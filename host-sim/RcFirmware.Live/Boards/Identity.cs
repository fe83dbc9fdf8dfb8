using RcFirmware.Core;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Boards;

/// <summary>A network's key and its boards' ids are made once, since boards may already hold them.</summary>
internal static class Identity
{
    /// <param name="old">What the folder has for the same key and node, if anything.</param>
    public static void RequireKept(Setting given, Setting? old)
    {
        if (given is { Key: "node-name" } or { Key: "node-id", Node: null })
        {
            throw new InputException($"{given.Place}: {given.Key} is for one node. "
                + "Name the boards as arguments; 'node-id.NAME = 7' picks an id.");
        }

        if (old is { Key: "key" or "node-id" } && !old.Value.Equals(given.Value, StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{given.Place}: {given.Key} differs from that at {old.Place}, "
                + "which boards may already hold. For a new network, give another --out.");
        }
    }
}
