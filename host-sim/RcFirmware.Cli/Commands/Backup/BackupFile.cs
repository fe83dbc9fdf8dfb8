using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using RcFirmware.Cli.Commands.Serve;
using RcFirmware.Core;
using RcFirmware.Desktop.Files;
using RcFirmware.Monitor.History;

namespace RcFirmware.Cli.Commands.Backup;

/// <summary>A zip of a data folder, with an index that gives the format and each file's SHA-256.</summary>
internal static class BackupFile
{
    private const string IndexName = "rcnet-backup.json";
    private const int Format = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static void Write(string path, SiteFiles site, CancellationToken cancellation)
    {
        SafeWriter.Check(path);
        using var scratch = new ScratchSpace(beside: path);
        string? history = site.History is null ? null : Snapshot(site.History, scratch.PathOf(DataFolder.HistoryFile));
        Output.Write([new OutputFile(path, zip => Pack(zip, site, history, cancellation)) { HoldsSecret = true }]);
    }

    /// <summary>Checks the whole backup before it writes anything. Gives the time at which that was made.</summary>
    public static DateTimeOffset Extract(string path, DataFolder data)
    {
        try
        {
            using ZipArchive zip = ZipFile.OpenRead(path);
            Index index = ReadIndex(zip, path);
            OutputFile[] files = [.. index.Files!.Select(file => Checked(zip, file.Key, file.Value, data))];
            data.Create();
            SafeWriter.Write(files);
            return index.Made;
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            throw new InputException($"{path} is damaged, or is not a backup. Nothing was restored. {error.Message}");
        }
    }

    // One read transaction sees one moment, and does not hold up a monitor that is writing.
    private static string Snapshot(string history, string copy)
    {
        try
        {
            using SqliteConnection reader = HistoryFile.OpenToExport(history);
            reader.Run("VACUUM INTO $1", copy);
            return copy;
        }
        catch (SqliteException error)
        {
            throw new IOException($"{history} cannot be copied: {error.Message}");
        }
    }

    private static void Pack(Stream output, SiteFiles site, string? history, CancellationToken cancellation)
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        Dictionary<string, string> checksums = [];
        foreach ((string name, byte[] bytes) in site.Small)
        {
            checksums[name] = Add(zip, name, new MemoryStream(bytes));
        }

        if (history is not null)
        {
            checksums[DataFolder.HistoryFile] = Add(zip, DataFolder.HistoryFile, File.OpenRead(history));
        }

        var index = new Index(Format, DateTimeOffset.UtcNow, checksums);
        Add(zip, IndexName, new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(index, Json)));
        cancellation.ThrowIfCancellationRequested();
    }

    private static string Add(ZipArchive zip, string name, Stream contents)
    {
        const int OwnersRegularFile = 0b1000_000_110_000_000 << 16;
        ZipArchiveEntry entry = zip.CreateEntry(name, CompressionLevel.Fastest);
        entry.ExternalAttributes = OwnersRegularFile;
        using (Stream packed = entry.Open())
        {
            contents.CopyTo(packed);
        }

        contents.Position = 0;
        return ChecksumOf(contents);
    }

    private static string ChecksumOf(Stream contents)
    {
        using (contents)
        {
            return Convert.ToHexStringLower(SHA256.HashData(contents));
        }
    }

    private static Index ReadIndex(ZipArchive zip, string path)
    {
        using Stream text = EntryOf(zip, IndexName).Open();
        return JsonSerializer.Deserialize<Index>(text, Json) switch
        {
            { Format: Format, Files.Count: > 0 } index => index,
            { Format: > Format } => throw new InputException($"{path} was written by a newer rcnet. Update rcnet."),
            _ => throw new InvalidDataException($"Its {IndexName} lists no files."),
        };
    }

    private static ZipArchiveEntry EntryOf(ZipArchive zip, string name) =>
        zip.GetEntry(name) ?? throw new InvalidDataException($"It lacks {Words.Printable(name)}.");

    private static OutputFile Checked(ZipArchive zip, string name, string checksum, DataFolder data)
    {
        ZipArchiveEntry entry = EntryOf(zip, name);
        if (name.Contains('\0') || !data.Contains(data.PathOf(name)))
        {
            throw new InvalidDataException($"{Words.Printable(name)} would lie outside the folder.");
        }

        if (ChecksumOf(entry.Open()) != checksum)
        {
            throw new InvalidDataException($"{Words.Printable(name)} is not as it was written.");
        }

        return new OutputFile(data.PathOf(name), Unpack) { HoldsSecret = true };

        void Unpack(Stream file)
        {
            using Stream packed = entry.Open();
            packed.CopyTo(file);
        }
    }

    private sealed record Index(int Format, DateTimeOffset Made, Dictionary<string, string>? Files);

    /// <summary>A private folder on the backup's disk. The temporary folder is often too small for a history.</summary>
    private sealed class ScratchSpace : IDisposable
    {
        private readonly DataFolder _folder;

        public ScratchSpace(string beside)
        {
            string parent = Path.GetDirectoryName(Path.GetFullPath(beside))!;
            parent = parent is "/dev" or "/dev/fd" ? Path.GetTempPath() : parent;
            _folder = new DataFolder(Path.Combine(parent, $".rcnet-{Path.GetRandomFileName()}"));
            _folder.Create();
        }

        public string PathOf(string name) => _folder.PathOf(name);

        public void Dispose() => Directory.Delete(_folder.Root, recursive: true);
    }
}
