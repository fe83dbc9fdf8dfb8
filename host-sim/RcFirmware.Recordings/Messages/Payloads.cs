using System.Text.Json;
using System.Text.RegularExpressions;
using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>Takes payloads apart into fields.</summary>
internal static partial class Payloads
{
    /// <summary>The text of one member of an object that <see cref="Leaf.AllIn"/> has read.</summary>
    public static string Member(string text, string name)
    {
        using JsonDocument? document = Leaf.TryParse(text);
        return document is not null && document.RootElement.TryGetProperty(name, out JsonElement member)
            ? member.GetRawText()
            : "{";
    }

    /// <summary>
    /// Values after their names, as a sketch prints them (<c>hall:21.1, loft:19.2</c>) or InfluxDB's line protocol.
    /// Null if any number stands without a name, as in a table.
    /// </summary>
    public static List<Leaf>? Labelled(string text)
    {
        List<Leaf> fields = [];
        string rest = Pair().Replace(text, pair =>
        {
            string[] words = pair.Groups["name"].Value.Split(" - ")[^1]
                .Split(' ', StringSplitOptions.RemoveEmptyEntries);
            string name = string.Join(' ', words.Length > 1 && Headings.IsUnit(words[0]) ? words[1..] : words);
            string value = pair.Groups["value"].Value.Trim('"');
            fields.Add(
                new Leaf("", name, value, IsText: Cell.KindOf(value) is not (CellKind.Number or CellKind.Missing)));
            return " ";
        });
        if (rest.Split(' ')[^1] is string last && UnixTime.LooksLikeOne(last))
        {
            fields.Add(new Leaf("", "time", last, IsText: false));
            rest = rest[..^last.Length];
        }

        return fields.Exists(field => !field.IsText) && !BareNumber().IsMatch(rest) ? fields : null;
    }

    // The colon of a time of day separates no name from a value.
    [GeneratedRegex(
        @"(?<![\w°*-])(?<name>\p{L}[\w. ()°%-]{0,40}?)(\s*=|(?<!(\W|\dT)\d\d?)\s*:|:(?!\d\d))\s*(?<value>[^\s,;|=]+)",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Pair();

    // Sketches often repeat a temperature in Fahrenheit.
    [GeneratedRegex(@"(?<![\p{L}\d])\d(?![\d.]* ?[°*]F)")]
    private static partial Regex BareNumber();
}
