using System.Globalization;
using System.Text.Json;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Cli.Commands.Provision;

/// <summary>The folder that <c>provision</c> keeps. Files are gathered first, and written only once all is known to be valid.</summary>
internal sealed class ProvisionFolder(string root)
{
    private const string NetworkFile = "provision.conf";
    private const string AuthorityFile = "broker-ca.pem";
    private const string IgnoreFile = ".gitignore";
    private const string Secret = "# This file holds secrets. Keep it out of git and logs.\n";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    private readonly OrderedDictionary<string, string> _files = new() { [IgnoreFile] = "*\n" };

    // Windows keeps the last few for devices.
    private readonly HashSet<string> _stems = new(["provision", "con", "prn", "aux", "nul"], StringComparer.OrdinalIgnoreCase);

    /// <summary>What earlier runs settled on.</summary>
    public Setting[] Remembered()
    {
        if (File.Exists(PathOf(NetworkFile)))
        {
            return SettingsText.Load(PathOf(NetworkFile)).ToArray();
        }

        return root.Length == 0 || File.Exists(root) || (Directory.Exists(root) && Directory.EnumerateFileSystemEntries(root).Any())
            ? throw new InputException($"--out '{root}' must be a new or empty folder, or one with the {NetworkFile} of an earlier run.")
            : [];
    }

    /// <summary>Copies the certificates in a PEM file, and no private key beside them. Gives the copy's full path.</summary>
    public string AddAuthority(Setting authority)
    {
        // The remembered path is stale once the folder has moved.
        bool moved = !File.Exists(authority.Value) && authority.Place.StartsWith(PathOf(NetworkFile), StringComparison.Ordinal);
        _files[AuthorityFile] = BrokerAccess.ReadAuthorities(moved ? PathOf(AuthorityFile) : authority.Value).ExportCertificatePems() + "\n";
        return Path.GetFullPath(PathOf(AuthorityFile));
    }

    public void AddNetwork(string settings) =>
        _files.Insert(1, NetworkFile, Secret + "# It is what rcnet provision remembers. Edit it, and run that again to update the boards' files.\n" + settings);

    /// <summary>Gives the paths of the board's settings and of its file for nanoff.</summary>
    public (string Settings, string Deployment) AddBoard(BoardSettings board, string settings)
    {
        string stem = StemOf(board.Station.Node);
        List<DeployedFile> deployed = [new(Path.GetFullPath(PathOf(stem + ".conf")), BoardSettings.FlashFile)];
        if (board.Station.Broker?.CaFile is { } authority)
        {
            deployed.Add(new(authority, BoardSettings.FlashAuthorityFile));
        }

        _files[stem + ".conf"] = Secret + $"# It is written from {NetworkFile}: make changes there.\n" + settings;
        _files[stem + ".json"] = JsonSerializer.Serialize(new { Files = deployed }, Indented) + "\n";
        return (PathOf(stem + ".conf"), PathOf(stem + ".json"));
    }

    /// <summary>Writes what has changed. Gives the folder that the replaced files were copied to, if there were any.</summary>
    public string? Write()
    {
        string[] changed = [.. _files.Keys.Where(name => !File.Exists(PathOf(name)) || File.ReadAllText(PathOf(name)) != _files[name])];
        string[] replaced = [.. changed.Where(name => File.Exists(PathOf(name)))];
        string previous = Enumerable.Range(1, int.MaxValue)
            .Select(run => Path.Combine(root, "previous", run.ToString(CultureInfo.InvariantCulture))).First(path => !Path.Exists(path));
        Array.ForEach(replaced, name => TextFile.WriteAllText(Path.Combine(previous, name), File.ReadAllText(PathOf(name)), ownerOnly: true));
        Array.ForEach(changed, name => TextFile.WriteAllText(PathOf(name), _files[name], ownerOnly: true));
        return replaced.Length > 0 ? previous : null;
    }

    private string PathOf(string name) => Path.Combine(root, name);

    // A name is any text, which a file's name is not.
    private string StemOf(NodeSettings node)
    {
        string stem = string.Concat(node.Name.Take(40).Select(c => char.IsLetterOrDigit(c) || c == '_' ? c : '-')).Trim('-');
        stem = stem.Length > 0 ? stem : "board";
        while (!_stems.Add(stem))
        {
            stem += "-" + node.Id.ToString(CultureInfo.InvariantCulture);
        }

        return stem;
    }

    private sealed record DeployedFile(string SourceFilePath, string DestinationFilePath);
}
