using System.Text;

namespace RcFirmware.Desktop.Text;

/// <summary>Works out how a file's text was encoded.</summary>
internal static class TextEncoding
{
    private const int SampleBytes = 4096;

    // UTF-32's mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked =
        [
            Encoding.UTF32,
            new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
        ];

    private static readonly Encoding WindowsWestern = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The encoding, or null if this is not text. Leaves the stream at its start.</summary>
    public static Encoding? Detect(Stream bytes)
    {
        byte[] sample = new byte[SampleBytes];
        sample = sample[..bytes.ReadAtLeast(sample, SampleBytes, throwOnEndOfStream: false)];
        Encoding? encoding = Marked.FirstOrDefault(marked => sample.AsSpan().StartsWith(marked.Preamble))
            ?? UnmarkedUtf16(sample);
        if (LooksBinary((encoding ?? Encoding.Latin1).GetString(sample)))
        {
            return null;
        }

        encoding ??= IsUtf8(bytes) ? Encoding.UTF8 : WindowsWestern;
        bytes.Position = 0;
        return encoding;
    }

    // Digits and punctuation have a zero high byte, so zeros fill every second place.
    private static Encoding? UnmarkedUtf16(byte[] sample)
    {
        int even = sample.Where((value, index) => value == 0 && index % 2 == 0).Count();
        int odd = sample.Count(value => value == 0) - even;
        if (Math.Max(even, odd) <= sample.Length / 8 || Math.Min(even, odd) > Math.Max(even, odd) / 8)
        {
            return null;
        }

        return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static bool LooksBinary(string sample)
    {
        const char DosEndOfFile = '\x1a';
        int controls = sample.Count(letter => letter < ' ' && !char.IsWhiteSpace(letter) && letter != DosEndOfFile);
        return controls > sample.Length / 50;
    }

    // The first accented letter may be anywhere, so the whole file is read. A stray byte is outvoted by the rest.
    private static bool IsUtf8(Stream bytes)
    {
        bytes.Position = 0;
        using var reader = new StreamReader(bytes, Encoding.UTF8, false, 1 << 16, leaveOpen: true);
        char[] buffer = new char[1 << 14];
        long votes = 0;
        while (reader.Read(buffer) is > 0 and int count)
        {
            votes += Ascii.IsValid(buffer.AsSpan(0, count)) ? 0 : buffer.Take(count).Sum(Vote);
        }

        return votes >= 0;
    }

    private static int Vote(char letter) => letter switch
    {
        '\ufffd' => -1,
        > '\x7f' => 1,
        _ => 0,
    };
}
