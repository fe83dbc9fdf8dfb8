using System.Text;
using RcFirmware.Core;
using RcFirmware.Desktop.Files;

namespace RcFirmware.Desktop.Text;

/// <summary>The one place that reads users' text files, however they were saved.</summary>
public static class TextFile
{
    private const long Megabyte = 1 << 20;
    private const int BufferBytes = 1 << 16;

    /// <summary>A streaming reader. Its <c>ReadLine</c> accepts any line ending.</summary>
    /// <exception cref="InputException">
    /// The file is missing, unreadable, not text, or larger than the limit.
    /// </exception>
    public static StreamReader Open(string path, long maxBytes = 1024 * Megabyte) =>
        Decode(OpenBytes(path, maxBytes), path);

    /// <summary>A reader for what <see cref="OpenBytes"/> opened, which it then owns.</summary>
    public static StreamReader Decode(Stream bytes, string path)
    {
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

    /// <summary>A stream that can be read more than once, even from a pipe.</summary>
    public static Stream OpenBytes(string path, long maxBytes)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path} is a folder, not a file." : $"{path}: no such file.");
        }

        Inputs.Add(path);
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
