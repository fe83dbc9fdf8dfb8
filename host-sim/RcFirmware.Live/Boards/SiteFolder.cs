using System.Globalization;
using System.Text.Json;
using RcFirmware.Core;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop.Files;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Live.Boards;

/// <summary>
/// The folder that <c>provision</c> keeps. Files are gathered first, and written only once all is known to be valid.
/// </summary>
internal sealed class SiteFolder(string root)
{
    public const string NetworkFile = "provision.conf";

    private const string BridgeFile = "bridged";
    private const string AuthorityFile = "broker-ca.pem";
    private const string IgnoreFile = ".gitignore";
    private const string Secret = "# This file holds secrets. Keep it out of git and logs.\n";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    private readonly OrderedDictionary<string, string> _files = new() { [IgnoreFile] = "*\n" };

    // Windows keeps the last few for devices.
    private readonly HashSet<string> _stems =
        new(["provision", "con", "prn", "aux", "nul"], StringComparer.OrdinalIgnoreCase);

    public bool Exists => File.Exists(PathOf(NetworkFile));

    /// <summary>Whether its nodes are a bridge's, which have no files of their own.</summary>
    public bool IsBridged => File.Exists(PathOf(BridgeFile));

    /// <summary>What earlier runs settled on.</summary>
    public SiteSettings Remembered()
    {
        if (Exists)
        {
            string path = PathOf(NetworkFile);
            string text = TextFile.ReadAllText(path);
            return new SiteSettings(SettingsFile.Parse(text, path).ToArray())
            {
                IsBridged = IsBridged,
                Basis = SettingsBasis.Read(text, path),
            };
        }

        bool inUse = File.Exists(root) || (Directory.Exists(root) && Directory.EnumerateFileSystemEntries(root).Any());
        return root.Length == 0 || inUse
            ? throw new InputException(
                $"'{root}' must be a new or empty folder, or one with the {NetworkFile} of an earlier run.")
            : new SiteSettings([]);
    }

    /// <summary>
    /// Copies the certificates in a PEM file, and no private key beside them. Gives the copy's full path.
    /// </summary>
    public string AddAuthority(Setting authority)
    {
        // The remembered path is stale once the folder has moved.
        bool moved =
            !File.Exists(authority.Value) && authority.Place.StartsWith(PathOf(NetworkFile), StringComparison.Ordinal);
        string source = moved ? PathOf(AuthorityFile) : authority.Value;
        _files[AuthorityFile] = BrokerAccess.ReadAuthorities(source).ExportCertificatePems() + "\n";
        return Path.GetFullPath(PathOf(AuthorityFile));
    }

    public void AddNetwork(string settings) => _files.Insert(1, NetworkFile, Secret
        + "# It is what rcnet provision remembers. Edit it, and run that again to update the boards' files.\n"
            + settings);

    public void AddImages(ImageChoices images)
    {
        if (!images.IsImplied || File.Exists(PathOf(ImageChoices.FileName)))
        {
            _files[ImageChoices.FileName] = images.Text();
        }
    }

    public void MarkBridged() =>
        _files[BridgeFile] = "The nodes of this network are sensors that rcnet bridge listens to.\n";

    public void Add(string name, string text) => _files[name] = text;

    public bool Holds(string name, string text) => File.Exists(PathOf(name)) && File.ReadAllText(PathOf(name)) == text;

    public BoardFiles AddBoard(BoardSettings board, FirmwareImage image, string settings)
    {
        string stem = StemOf(board.Station.Node);
        List<DeployedFile> deployed = [new(Path.GetFullPath(PathOf(stem + ".conf")), BoardSettings.FlashFile)];
        if (board.Station.Broker?.CaFile is { } authority)
        {
            deployed.Add(new(authority, BoardSettings.FlashAuthorityFile));
        }

        string path = PathOf(stem + ".conf");
        bool needsCable = !File.Exists(path) || !FixedPart(File.ReadAllText(path)).SetEquals(FixedPart(settings));
        _files[stem + ".conf"] = Secret + $"# It is written from {NetworkFile}: make changes there.\n" + settings;
        _files[stem + ".json"] = JsonSerializer.Serialize(new { Files = deployed }, Indented) + "\n";
        return new BoardFiles(board, image, path, PathOf(stem + ".json"), needsCable);
    }

    /// <summary>
    /// Writes what has changed. Gives the folder that the replaced files were copied to, if there were any.
    /// </summary>
    public string? Write()
    {
        IEnumerable<string> changed = _files.Keys.Where(name => !Holds(name, _files[name]));
        string previous = Enumerable.Range(1, int.MaxValue)
            .Select(run => Path.Combine(root, "previous", run.ToString(CultureInfo.InvariantCulture)))
            .First(path => !Path.Exists(path));
        IEnumerable<OutputFile> files = changed.Select(name => new OutputFile(PathOf(name), _files[name])
        {
            HoldsSecret = true,
            UpdatesInput = true,
            CopyPath = Path.Combine(previous, name),
        });
        return SafeWriter.Write([.. files]).Count > 0 ? previous : null;
    }

    private static HashSet<string> FixedPart(string boardFile) =>
        [.. boardFile.Split('\n').Where(line => line is not ['#', ..] && !SettingsMessage.MayChange(KeyOf(line)))];

    private static string KeyOf(string line) => line.Split(' ')[0];

    private string PathOf(string name) => Path.Combine(root, name);

    // A name is any text, which a file's name is not.
    private string StemOf(NodeSettings node)
    {
        IEnumerable<char> letters = node.Name.Take(40).Select(c => char.IsLetterOrDigit(c) || c == '_' ? c : '-');
        string stem = string.Concat(letters).Trim('-');
        stem = stem.Length > 0 ? stem : "board";
        while (!_stems.Add(stem))
        {
            stem += "-" + node.Id.ToString(CultureInfo.InvariantCulture);
        }

        return stem;
    }

    private sealed record DeployedFile(string SourceFilePath, string DestinationFilePath);
}

/// <param name="Settings">The path of the board's settings.</param>
/// <param name="Deployment">The path of its file for nanoff.</param>
/// <param name="NeedsCable">It is new, or differs from the last in what cannot go over the air.</param>
internal sealed record BoardFiles(
    BoardSettings Board, FirmwareImage Image, string Settings, string Deployment, bool NeedsCable);
