using System.Security.Cryptography;
using System.Text;

namespace RcFirmware.Desktop.Files;

/// <summary>
/// A comment on a file's last line, by which a command knows its own unedited output. It holds the checksum of all
/// above it, then those of the files written with it that have no comments, such as a plot's CSV.
/// </summary>
/// <param name="command">Another command's line counts for nothing.</param>
internal sealed class ChecksumLine(string command)
{
    private const int ChecksumBytes = 8;
    private const int LongestBytes = 4096;

    private readonly string _words = $"Written by rcnet {command}. Checksums (v1): ";

    public static string Checksum(Stream bytes, long length = long.MaxValue)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];
        bytes.Position = 0;
        while (bytes.Read(buffer, 0, (int)Math.Min(buffer.Length, length - bytes.Position)) is > 0 and int count)
        {
            hash.AppendData(buffer, 0, count);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, ChecksumBytes);
    }

    public string Line(CommentStyle style, IEnumerable<string> checksums) =>
        $"\n{style.Opening}{_words}{string.Join(' ', checksums)}{style.Closing}\n";

    /// <summary>
    /// The checksums of this whole file and of its companions. None unless it is as the command left it.
    /// </summary>
    public string[] IfUnedited(string path, CommentStyle style)
    {
        using FileStream file = File.OpenRead(path);
        byte[] bytes = new byte[Math.Min(file.Length, LongestBytes)];
        file.Position = file.Length - bytes.Length;
        file.ReadExactly(bytes);

        // Latin-1 gives one character for each byte, so places in the text are places in the file.
        string tail = Encoding.Latin1.GetString(bytes);
        string opening = $"\n{style.Opening}{_words}";
        int start = tail.LastIndexOf(opening, StringComparison.Ordinal);
        if (start < 0)
        {
            return [];
        }

        string[] listed = [.. tail[(start + opening.Length)..].Split(' ', '\n').TakeWhile(IsChecksum)];
        string above = Checksum(file, file.Length - (tail.Length - start));
        bool unedited = listed.FirstOrDefault() == above && tail[start..] == Line(style, listed);
        return unedited ? [Checksum(file), .. listed[1..]] : [];
    }

    private static bool IsChecksum(string word) => word.Length == 2 * ChecksumBytes && word.All(char.IsAsciiHexDigit);
}
