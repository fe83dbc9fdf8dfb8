using System.Text.Json;
using System.Text.RegularExpressions;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>One value of a payload.</summary>
/// <param name="Group">The objects that it lies within, as <c>BME280</c>; empty at the top.</param>
/// <param name="Name">Empty if the payload is the bare value.</param>
internal sealed record Field(string Group, string Name, string Value, bool IsText)
{
    public string Key { get; } = Names.Key(Name);

    public string Path => Group.Length > 0 ? $"{Group}.{Name}" : Name;
}

/// <summary>Takes payloads apart into fields.</summary>
internal static partial class Payloads
{
    /// <summary>Null if it is not a whole JSON object.</summary>
    public static List<Field>? Json(string text)
    {
        using JsonDocument? document = TryParse(text) ?? TryParse(NotANumber().Replace(text, "null"));
        if (document?.RootElement.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        try
        {
            List<Field> fields = [];
            Flatten(document.RootElement, "", "", fields);
            return fields;
        }
        catch (InvalidOperationException)
        {
            // Half of a surrogate pair is found only when its string is read.
            return null;
        }
    }

    /// <summary>The text of one member of an object that <see cref="Json"/> has read.</summary>
    public static string Member(string text, string name)
    {
        using JsonDocument? document = TryParse(text);
        return document is not null && document.RootElement.TryGetProperty(name, out JsonElement member)
            ? member.GetRawText()
            : "{";
    }

    /// <summary>
    /// Values after their names, as a sketch prints them (<c>hall:21.1, loft:19.2</c>) or InfluxDB's line protocol.
    /// Null if any number stands without a name, as in a table.
    /// </summary>
    public static List<Field>? Labelled(string text)
    {
        List<Field> fields = [];
        string rest = Pair().Replace(text, pair =>
        {
            string[] words = pair.Groups["name"].Value.Split(" - ")[^1]
                .Split(' ', StringSplitOptions.RemoveEmptyEntries);
            string name = string.Join(' ', words.Length > 1 && Headings.IsUnit(words[0]) ? words[1..] : words);
            string value = pair.Groups["value"].Value.Trim('"');
            fields.Add(
                new Field("", name, value, IsText: Cell.KindOf(value) is not (CellKind.Number or CellKind.Missing)));
            return " ";
        });
        if (rest.Split(' ')[^1] is string last && UnixTime.LooksLikeOne(last))
        {
            fields.Add(new Field("", "time", last, IsText: false));
            rest = rest[..^last.Length];
        }

        return fields.Exists(field => !field.IsText) && !BareNumber().IsMatch(rest) ? fields : null;
    }

    private static JsonDocument? TryParse(string text)
    {
        try
        {
            return JsonDocument.Parse(text, new JsonDocumentOptions { AllowTrailingCommas = true });
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            return null;
        }
    }

    private static void Flatten(JsonElement element, string group, string name, List<Field> fields)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                string path = new Field(group, name, "", IsText: false).Path;
                foreach (JsonProperty member in element.EnumerateObject())
                {
                    Flatten(member.Value, path, member.Name, fields);
                }

                break;
            case JsonValueKind.Array:
                foreach ((int index, JsonElement item) in element.EnumerateArray().Index())
                {
                    Flatten(item, group, $"{name}{index + 1}", fields);
                }

                break;
            case JsonValueKind.String:
                fields.Add(new Field(group, name, element.GetString()!.Trim(), IsText: true));
                break;
            default:
                fields.Add(new Field(group, name, element.GetRawText(), IsText: false));
                break;
        }
    }

    // Python and Arduino write these where JSON has null.
    [GeneratedRegex(@"(?<=:\s*)-?(nan|inf(inity)?)(?=\s*[,}])", RegexOptions.IgnoreCase)]
    private static partial Regex NotANumber();

    // The colon of a time of day separates no name from a value.
    [GeneratedRegex(
        @"(?<![\w°*-])(?<name>\p{L}[\w. ()°%-]{0,40}?)(\s*=|(?<!(\W|\dT)\d\d?)\s*:|:(?!\d\d))\s*(?<value>[^\s,;|=]+)",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Pair();

    // Sketches often repeat a temperature in Fahrenheit.
    [GeneratedRegex(@"(?<![\p{L}\d])\d(?![\d.]* ?[°*]F)")]
    private static partial Regex BareNumber();
}
