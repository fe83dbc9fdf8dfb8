namespace RcFirmware.Desktop.Files;

/// <summary>One spelling for each file, however many links lead to it.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    public static StringComparer Comparer { get; } =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The file need not exist.</summary>
    public static string Of(string path) => Follow(Path.GetFullPath(path), MostLinks);

    private static string Follow(string fullPath, int linksLeft)
    {
        if (Path.GetDirectoryName(fullPath) is not string folder)
        {
            return fullPath;
        }

        string realFolder = Follow(folder, linksLeft);
        string path = Path.Combine(realFolder, Path.GetFileName(fullPath));
        if (new FileInfo(path).LinkTarget is not string target)
        {
            return path;
        }

        return linksLeft > 0
            ? Follow(Path.GetFullPath(target, realFolder), linksLeft - 1)
            : throw new IOException($"{fullPath} is a link that leads back to itself.");
    }
}
