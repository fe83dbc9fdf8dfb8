namespace RcFirmware.Desktop.Files;

/// <summary>An empty file that one process at a time may hold.</summary>
public static class LockFile
{
    /// <summary>Null if another holds it.</summary>
    public static IDisposable? TryTake(string path)
    {
        var options =
            new FileStreamOptions { Mode = FileMode.OpenOrCreate, Access = FileAccess.Write, Share = FileShare.None };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        try
        {
            var held = new FileStream(path, options);
            FileOwner.Inherit(path);
            return held;
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }
}
