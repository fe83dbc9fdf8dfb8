using System.Text;
using RcFirmware.Core;

namespace RcFirmware.Desktop.Files;

/// <summary>
/// The one way to write files. A file holds all its old text or all the new, whatever fails. An input of this run is
/// refused. Whatever is replaced is kept as a numbered copy, unless the command could simply make it again.
/// </summary>
public static class SafeWriter
{
    private const int BufferBytes = 1 << 16;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    // SQLite keeps a database's latest commits in files beside it.
    private static readonly string[] DatabaseSuffixes = ["", "-wal", "-shm", "-journal"];

    /// <summary>
    /// Refuses now what writing would refuse. Call it once the inputs are read, before any long work.
    /// </summary>
    /// <exception cref="InputException">The path is a folder, an input of this run, or part of a database.</exception>
    public static void Check(string path, bool updatesInput = false)
    {
        if (path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException($"'{path}' cannot be written: give the name of a file, not a folder.");
        }

        if (IsDevice(path))
        {
            return;
        }

        string target = RealPath.Of(path);
        IEnumerable<string> suffixes = DatabaseSuffixes.Where(end => target.EndsWith(end, StringComparison.Ordinal));
        if (suffixes.Any(suffix => IsDatabase(target[..^suffix.Length])))
        {
            throw new InputException($"Writing '{path}' would overwrite the history in a database. Name another file.");
        }

        if (!updatesInput && Inputs.Contains(target))
        {
            throw new InputException($"Writing '{path}' would overwrite an input. Name another file.");
        }
    }

    /// <summary>Finds out, before any long work, whether files can be made in a folder. Creates it.</summary>
    public static void CheckFolder(string folder)
    {
        using var trial = new PendingFile(new OutputFile(Path.Combine(folder, "trial"), ""));
    }

    /// <summary>Writes the files, creating their folders. None is replaced until all are written.</summary>
    /// <param name="reproducibleBy">
    /// The command, if running it again would make the same files. It may then replace them without a copy for as
    /// long as nobody edits them. Null for what cannot be made again, such as an export or a key.
    /// </param>
    /// <returns>The copies that were kept, to tell the user of.</returns>
    /// <exception cref="InputException">As for <see cref="Check"/>, or two of the files are one.</exception>
    public static IReadOnlyList<KeptCopy> Write(IReadOnlyList<OutputFile> files, string? reproducibleBy = null)
    {
        CheckAll(files);
        List<PendingFile> pending = [];
        try
        {
            foreach (OutputFile file in files)
            {
                NamingFailures(file, () => Begin(file, pending));
            }

            string[] replaceable =
                reproducibleBy is null ? [] : AppendChecksums(pending, new ChecksumLine(reproducibleBy));
            List<KeptCopy?> copies = [];
            pending.ForEach(file => NamingFailures(file.Output, () => copies.Add(file.Commit(replaceable))));
            return [.. copies.OfType<KeptCopy>()];
        }
        finally
        {
            pending.ForEach(file => file.Dispose());
        }
    }

    public static bool IsSameFile(string path, string? other) =>
        path.Length > 0 && other is { Length: > 0 } && RealPath.Comparer.Equals(RealPath.Of(path), RealPath.Of(other));

    /// <summary>Writes UTF-8 to a stream, and leaves it open.</summary>
    public static void WriteTo(Stream stream, IEnumerable<string> parts)
    {
        using var writer = new StreamWriter(stream, Utf8, BufferBytes, leaveOpen: true);
        foreach (string part in parts)
        {
            writer.Write(part);
        }
    }

    private static void CheckAll(IReadOnlyList<OutputFile> files)
    {
        HashSet<string> targets = new(RealPath.Comparer);
        foreach (OutputFile file in files)
        {
            Check(file.Path, file.UpdatesInput);
            if (!IsDevice(file.Path) && !targets.Add(RealPath.Of(file.Path)))
            {
                throw new InputException(
                    $"Two results would both be written to '{file.Path}'. Give each its own name.");
            }
        }
    }

    private static void Begin(OutputFile file, List<PendingFile> pending)
    {
        if (IsDevice(file.Path))
        {
            using var device = new FileStream(file.Path, FileMode.Create, FileAccess.Write, FileShare.Read);
            file.WriteTo(device);
            return;
        }

        pending.Add(new PendingFile(file));
        pending[^1].Append(file.WriteTo);
    }

    // Returns the checksums of the old files that are still as the command left them.
    private static string[] AppendChecksums(List<PendingFile> pending, ChecksumLine checksums)
    {
        string[] companions =
            [.. pending.Where(file => file.Output.Comments is null).Select(file => file.Checksum())];
        List<string> unedited = [];
        foreach (PendingFile file in pending)
        {
            if (file.Output.Comments is not CommentStyle style)
            {
                continue;
            }

            unedited.AddRange(file.ReplacesSomething ? checksums.IfUnedited(file.Target, style) : []);

            // A secret may stand nowhere else, so its file is never taken to be reproducible.
            if (!file.Output.HoldsSecret)
            {
                string line = checksums.Line(style, [file.Checksum(), .. companions]);
                file.Append(stream => WriteTo(stream, [line]));
            }
        }

        return [.. unedited];
    }

    private static void NamingFailures(OutputFile file, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{file.Path} cannot be written: {error.Message}", error);
        }
    }

    // Renaming over /dev/null or /dev/stdout would replace the device itself.
    private static bool IsDevice(string path) => new FileInfo(path).DirectoryName is "/dev" or "/dev/fd";

    private static bool IsDatabase(string path)
    {
        ReadOnlySpan<byte> mark = "SQLite format 3\0"u8;
        if (new FileInfo(path) is not { Exists: true } file || file.Length < mark.Length)
        {
            return false;
        }

        Span<byte> opening = stackalloc byte[mark.Length];
        using FileStream bytes = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        bytes.ReadExactly(opening);
        return opening.SequenceEqual(mark);
    }
}
