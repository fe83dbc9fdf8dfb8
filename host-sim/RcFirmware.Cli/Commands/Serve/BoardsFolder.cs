using RcFirmware.Live.Boards;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>A site's boards folder, as it is at one moment.</summary>
/// <param name="State">Null if there is no folder yet, or it cannot be used.</param>
/// <param name="Problem">Why it cannot be used.</param>
internal sealed record BoardsFolder(string Path, SiteState? State, string? Problem)
{
    public bool Exists => State is not null || Problem is not null;

    public bool IsBridged => new SiteFolder(Path).IsBridged;

    /// <summary>Where its nodes report.</summary>
    public string? Broker => State?.Connection.Text("broker") is { Length: > 0 } address ? address : null;

    /// <param name="remembered">The flags that the site last ran with.</param>
    public static BoardsFolder Read(BoardSite site, FlagValues flags, FlagValues remembered)
    {
        // A bridge makes its folder once. A second would replace the calibration, and look as if all were well.
        bool wasMade = remembered.Has("--topic") && remembered["--boards"] == site.Folder;
        bool expected = flags.Has("--boards") && (wasMade || !flags.Has("--topic"));
        (SiteState? state, string? problem) = expected || IsInUse(site.Folder) ? site.Check() : new(null, null);
        return new BoardsFolder(site.Folder, state, problem);
    }

    // While provision writes a new folder, its files have names that start with a dot.
    private static bool IsInUse(string path)
    {
        try
        {
            return new DirectoryInfo(path).EnumerateFiles().Any(file => !file.Name.StartsWith('.'));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is not DirectoryNotFoundException;
        }
    }
}
