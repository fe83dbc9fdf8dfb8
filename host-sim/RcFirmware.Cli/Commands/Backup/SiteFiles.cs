using System.Text;
using RcFirmware.Cli.Commands.Node;
using RcFirmware.Cli.Commands.Serve;
using RcFirmware.Core;
using RcFirmware.Desktop.Files;
using RcFirmware.Live.Boards;
using RcFirmware.Live.Bridge;
using RcFirmware.Monitor.History;

namespace RcFirmware.Cli.Commands.Backup;

/// <summary>What a site consists of, under the names that it will have in a data folder, wherever it is now.</summary>
internal sealed class SiteFiles
{
    private SiteFiles()
    {
    }

    /// <summary>The path of the history, which is too large to hold and must be copied by SQLite.</summary>
    public string? History { get; private set; }

    /// <summary>All the other files, with their contents.</summary>
    public Dictionary<string, byte[]> Small { get; } = [];

    /// <summary>What was found, in words.</summary>
    public List<string> Parts { get; } = [];

    /// <summary>What is named must exist. What the data folder lacks is left out.</summary>
    public static SiteFiles Gather(DataFolder? data, string? history, string? boards)
    {
        var site = new SiteFiles();
        FlagValues flags = FlagValues.None;
        if (data is not null)
        {
            // A test for each file would say that there are none, if the folder may not be read. This fails instead.
            _ = Directory.Exists(data.Root) ? Directory.GetFiles(data.Root) : [];
            flags = data.LoadFlags();
            history ??= flags["--db"] ?? IfPresent(data.History(flags));
            boards ??= flags["--boards"] ?? IfPresent(data.Boards(flags));
            site.AddServeFiles(data, flags);
        }

        if (boards is not null)
        {
            site.AddBoards(boards);
            site.AddSensorNames(flags["--state"]);
        }

        if (history is not null)
        {
            site.AddHistory(history);
        }

        return site.Parts.Count > 0
            ? site
            : throw new InputException($"There is no site in {data?.Root}. Name the folder that serve was given.");
    }

    private static string? IfPresent(string path) => Path.Exists(path) ? path : null;

    private void AddServeFiles(DataFolder data, FlagValues flags)
    {
        if (!File.Exists(data.PathOf(DataFolder.FlagsFile)))
        {
            return;
        }

        // These go to their usual places.
        flags = flags.Without("--db", "--state").Map(flag => flag == "--boards", _ => DataFolder.BoardsFolder);
        foreach (string flag in flags.Without("--boards").Names.Where(ServeFlags.IsPath))
        {
            string name = $"files/{flag.TrimStart('-')}{Path.GetExtension(flags[flag])}";
            Add(name, flags[flag]!);
            flags = flags.With(flag, name);
        }

        Inputs.Add(data.PathOf(DataFolder.FlagsFile));
        Small[DataFolder.FlagsFile] = Encoding.UTF8.GetBytes(DataFolder.TextOf(flags));
        Parts.Add("flags");
        if (IfPresent(data.PathOf(DataFolder.RetainedFile)) is { } retained)
        {
            Add(DataFolder.RetainedFile, retained);
        }
    }

    private void AddBoards(string folder)
    {
        if (!Directory.GetFiles(folder).Select(Path.GetFileName).Contains(SiteFolder.NetworkFile))
        {
            throw new InputException($"'{folder}' is not a boards folder: it holds no {SiteFolder.NetworkFile}.");
        }

        using IDisposable unchanging = FolderLock.Take(folder);
        foreach (string path in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            if (Path.GetFileName(path) != ".lock")
            {
                string within = Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/');
                Add($"{DataFolder.BoardsFolder}/{within}", path);
            }
        }

        Parts.Add("settings and key");
    }

    // The rest of a bridge's state only repeats the boards folder.
    private void AddSensorNames(string? stateFolder)
    {
        foreach (string path in
            Directory.Exists(stateFolder) ? Directory.GetFiles(stateFolder, SensorNameFile.Pattern) : [])
        {
            Add($"{DataFolder.BoardsFolder}/{LiveFlags.UsualStateFolder}/{Path.GetFileName(path)}", path);
        }
    }

    private void AddHistory(string path)
    {
        HistoryFile.OpenToExport(path).Dispose();
        History = path;
        Parts.Add("history");
    }

    private void Add(string name, string path)
    {
        Inputs.Add(path);
        Small[name] = File.ReadAllBytes(path);
    }
}
