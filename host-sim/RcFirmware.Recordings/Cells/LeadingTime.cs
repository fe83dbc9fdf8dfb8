using System.Buffers;
using System.Text.RegularExpressions;

namespace RcFirmware.Recordings.Cells;

/// <summary>The time that a terminal or a script puts before a line, as in <c>08:00:00.483 -> 21.13</c>.</summary>
/// <param name="IsMarked">More than a space sets it apart.</param>
internal readonly partial record struct LeadingTime(string Time, string Rest, bool IsMarked)
{
    private const int LongestTime = 48;

    private static readonly SearchValues<char> Ends = SearchValues.Create(" \t,;|]>");

    /// <summary>Null unless the line starts with a time of day, a date and time or a Unix time, and goes on.</summary>
    public static LeadingTime? Of(string line)
    {
        int start = line is ['[', ..] ? 1 : 0;
        for (int end = Math.Min(line.Length - 1, LongestTime); end > start; end--)
        {
            bool atEnd = Ends.Contains(line[end]) || line.AsSpan(end) is [':', ' ', ..] or ['-', '>', ..];
            if (atEnd && char.IsLetterOrDigit(line[end - 1]) && IsTime(line[start..end]))
            {
                string mark = Mark().Match(line[end..]).Value;
                return new LeadingTime(line[start..end], line[(end + mark.Length)..], mark.Trim().Length > 0);
            }
        }

        return null;
    }

    /// <summary>Strict enough that a reading or a word after a time is not taken for part of it.</summary>
    public static bool IsTime(string text)
    {
        if (UnixTime.UnitSeconds(NumberFormat.Plain(text)) is not null)
        {
            return true;
        }

        return (text.Contains(':') || !text.Contains(' '))
            && !DoubtfulEnd().IsMatch(text)
            && NumberFormat.Plain(text) is null
            && TimeSpelling.Of(text) is { Kind: not CellKind.Date } spelling
            && (spelling.Zone is "" or "CST" or "IST" || Zones.Stated(spelling.Zone) is not null);
    }

    [GeneratedRegex(@"^\]?\s*(->|>|[,;|]|:|-(?=\s))?\s*")]
    private static partial Regex Mark();

    // Python's logging writes milliseconds after a comma. Any other digits there are the next cell.
    // A lone "a" may stand for AM, but is likelier a name.
    [GeneratedRegex(@",(?!\d{3}$)\d+$| [apAP]$")]
    private static partial Regex DoubtfulEnd();
}
