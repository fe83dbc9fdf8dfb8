using System.Text.Encodings.Web;
using System.Text.Json;
using RcFirmware.Core;
using RcFirmware.Desktop.Files;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>The one folder that holds a site, and the file in it that remembers the flags.</summary>
internal sealed class DataFolder(string path)
{
    public const string FlagsFile = "serve.json";
    public const string HistoryFile = "history.db";
    public const string BoardsFolder = "boards";
    public const string RetainedFile = "retained.json";

    private const int Format = 1;

    // People read the file, and a topic's + would otherwise be escaped.
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public string Root { get; } = path.Length > 0 && !File.Exists(path)
        ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))
        : throw new InputException($"--data must name a folder, not '{path}'.");

    public static string TextOf(FlagValues flags) =>
        JsonSerializer.Serialize(new Contents(Format, flags.All), Json) + "\n";

    public string PathOf(string name) => Path.GetFullPath(name, Root);

    public bool Contains(string fullPath) =>
        fullPath.StartsWith(Root + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    public string History(FlagValues flags) => flags["--db"] ?? PathOf(HistoryFile);

    public string Boards(FlagValues flags) => flags["--boards"] ?? PathOf(BoardsFolder);

    /// <summary>A new folder is for its owner alone.</summary>
    public void Create()
    {
        bool isNew = !Directory.Exists(Root);
        FileOwner.CreateFolder(Root);
        if (isNew && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Root, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    /// <summary>Keeps a second <c>serve</c> out until it is disposed of.</summary>
    public IDisposable Lock() => LockFile.TryTake(PathOf(".lock"))
        ?? throw new InputException($"Another rcnet serve is using {Root}. Stop it, or change the site on its page.");

    /// <summary>Their paths are full ones.</summary>
    public FlagValues LoadFlags()
    {
        string file = PathOf(FlagsFile);
        if (!File.Exists(file))
        {
            return FlagValues.None;
        }

        try
        {
            using var document = JsonDocument.Parse(TextFile.ReadAllText(file));
            if (document.Deserialize<Heading>(Json)?.Format is > Format and int newer)
            {
                throw new InputException($"{file} was written by a newer rcnet (format {newer}). Update rcnet.");
            }

            return document.Deserialize<Contents>(Json) is { Format: Format, Flags: { } flags }
                && flags.Values.All(values => values?.All(value => value is not null) == true)
                    ? new FlagValues(flags).Map(ServeFlags.IsPath, PathOf)
                    : throw new JsonException();
        }
        catch (JsonException error)
        {
            string place = error.LineNumber is { } line ? $" at line {line + 1}" : "";
            throw new InputException($"{file} is damaged{place}. Mend it, or delete it and give the flags again.");
        }
    }

    /// <summary>A path within the folder is stored from there, so that the folder may move.</summary>
    public void SaveFlags(FlagValues flags)
    {
        string text = TextOf(flags.Map(ServeFlags.IsPath, Shorten));
        SafeWriter.Write(
            [new OutputFile(PathOf(FlagsFile), text) { HoldsSecret = true, UpdatesInput = true, KeepsCopy = false }]);
    }

    private string Shorten(string full) =>
        Contains(full) ? Path.GetRelativePath(Root, full).Replace(Path.DirectorySeparatorChar, '/') : full;

    private sealed record Heading(int Format);

    private sealed record Contents(int Format, IReadOnlyDictionary<string, string[]>? Flags);
}
