using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Sensors;

/// <summary>One reading to a line of text.</summary>
internal static class ReadingLine
{
    // Keeps a source with no line breaks from filling memory.
    private const int MaxLength = 4096;

    /// <summary>The next line's number, NaN if it holds anything else, or null at the end.</summary>
    public static double? Next(TextReader reader)
    {
        Span<char> line = stackalloc char[MaxLength];
        int length = 0;
        for (int next; (next = reader.Read()) != '\n'; line[length++] = (char)next)
        {
            if (next < 0 && length == 0)
            {
                return null;
            }

            if (next < 0 || length == MaxLength)
            {
                break;
            }
        }

        return Literal.Number(line[..length].Trim().ToString());
    }
}
