using System.Text;
using RcFirmware.Core;

namespace RcFirmware.Desktop.Text;

/// <summary>The one place that reads users' text files, however they were saved, and writes ours.</summary>
public static class TextFile
{
    private const long Megabyte = 1 << 20;
    private const int BufferBytes = 1 << 16;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>A streaming reader. Its <c>ReadLine</c> accepts any line ending.</summary>
    /// <exception cref="InputException">The file is missing, unreadable, not text, or larger than the limit.</exception>
    public static StreamReader Open(string path, long maxBytes = 1024 * Megabyte)
    {
        Stream bytes = OpenSeekable(path, maxBytes);
        try
        {
            Encoding encoding = TextEncoding.Detect(bytes) ?? throw new InputException(
                $"{path} is not a text file. Unpack an archive first, and save a spreadsheet as CSV.");
            return new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: false, BufferBytes);
        }
        catch
        {
            bytes.Dispose();
            throw;
        }
    }

    /// <summary>The whole text, with every line ending turned into <c>\n</c>.</summary>
    /// <exception cref="InputException">As for <see cref="Open"/>.</exception>
    public static string ReadAllText(string path, long maxBytes = Megabyte)
    {
        using StreamReader reader = Open(path, maxBytes);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <inheritdoc cref="Write(string, IEnumerable{string}, bool)"/>
    public static void WriteAllText(string path, string text, bool ownerOnly = false) => Write(path, [text], ownerOnly);

    /// <summary>Writes UTF-8, creating the folder. The file holds all the old text or all the new, whatever fails.</summary>
    /// <param name="parts">Taken one at a time, so the text may be larger than memory.</param>
    /// <param name="ownerOnly">The text holds a secret. Otherwise a replaced file keeps its permissions.</param>
    public static void Write(string path, IEnumerable<string> parts, bool ownerOnly = false)
    {
        if (path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException($"'{path}' cannot be written: give the name of a file, not a folder.");
        }

        if (IsDevice(new FileInfo(path)))
        {
            using var device = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read);
            Write(device, parts);
            return;
        }

        try
        {
            Replace(Resolve(path), parts, ownerOnly);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{path} cannot be written: {error.Message}", error);
        }
    }

    /// <summary>Writes UTF-8 to a stream, and leaves it open.</summary>
    public static void Write(Stream stream, IEnumerable<string> parts)
    {
        using var writer = new StreamWriter(stream, Utf8, BufferBytes, leaveOpen: true);
        foreach (string part in parts)
        {
            writer.Write(part);
        }
    }

    /// <summary>The full path of the file that writing to this path would replace.</summary>
    public static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : Path.GetFullPath(path);

    // Renaming over /dev/null or /dev/stdout would replace the device itself.
    private static bool IsDevice(FileInfo file) => file.DirectoryName is "/dev" or "/dev/fd";

    private static void Replace(string target, IEnumerable<string> parts, bool ownerOnly)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        string draft = $"{target}.{Path.GetRandomFileName()}";
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows() && (ownerOnly || File.Exists(target)))
        {
            options.UnixCreateMode = ownerOnly ? UnixFileMode.UserRead | UnixFileMode.UserWrite : File.GetUnixFileMode(target);
        }

        try
        {
            using (var stream = new FileStream(draft, options))
            {
                Write(stream, parts);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private static Stream OpenSeekable(string path, long maxBytes)
    {
        if (!File.Exists(path))
        {
            throw new InputException(Directory.Exists(path) ? $"{path} is a folder, not a file." : $"{path}: no such file.");
        }

        Stream bytes;
        try
        {
            // A logger or a spreadsheet may still have the file open.
            bytes = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException($"{path}: permission to read it is denied.");
        }

        bytes = bytes.CanSeek ? bytes : Drain(bytes, maxBytes);
        if (bytes.Length > maxBytes)
        {
            bytes.Dispose();
            throw new InputException($"{path} is larger than the limit of {(double)maxBytes / Megabyte:0.###} MB.");
        }

        return bytes;
    }

    // A pipe cannot be read twice, and finding the encoding takes one reading.
    private static MemoryStream Drain(Stream pipe, long maxBytes)
    {
        using (pipe)
        {
            var copy = new MemoryStream();
            byte[] buffer = new byte[BufferBytes];
            while (copy.Length <= maxBytes && pipe.Read(buffer) is > 0 and int count)
            {
                copy.Write(buffer, 0, count);
            }

            copy.Position = 0;
            return copy;
        }
    }
}
