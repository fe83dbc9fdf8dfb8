using System.Diagnostics;
using RcFirmware.Desktop.Files;

namespace RcFirmware.Live.Boards;

/// <summary>
/// Lets one process at a time change a boards folder, which a monitor, a bridge and a user may all do.
/// </summary>
internal static class FolderLock
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(20);

    public static IDisposable Take(string folder)
    {
        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < Timeout)
        {
            if (LockFile.TryTake(Path.Combine(folder, ".lock")) is { } held)
            {
                return held;
            }

            Thread.Sleep(20);
        }

        throw new IOException($"{folder} cannot be locked. Another program is changing it, or its disk is read-only.");
    }
}
