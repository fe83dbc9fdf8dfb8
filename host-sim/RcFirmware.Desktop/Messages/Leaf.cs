using System.Text.Json;
using System.Text.RegularExpressions;

namespace RcFirmware.Desktop.Messages;

/// <summary>One value of a payload.</summary>
/// <param name="Group">The objects that it lies within, as <c>BME280</c>; empty at the top.</param>
/// <param name="Name">Empty if the payload is the bare value.</param>
public sealed partial record Leaf(string Group, string Name, string Value, bool IsText)
{
    public string Key { get; } = NameWords.Key(Name);

    public string Path => Group.Length > 0 ? $"{Group}.{Name}" : Name;

    /// <summary>It lies within an array.</summary>
    public bool IsListed { get; private init; }

    /// <summary>Takes a JSON object apart. Null if the text is not a whole one.</summary>
    public static List<Leaf>? AllIn(string json)
    {
        using JsonDocument? document = TryParse(json) ?? TryParse(NotANumber().Replace(json, "null"));
        if (document?.RootElement.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        try
        {
            List<Leaf> leaves = [];
            Gather(document.RootElement, new Leaf("", "", "", IsText: false), leaves);
            return leaves;
        }
        catch (InvalidOperationException)
        {
            // Half of a surrogate pair is found only when its string is read.
            return null;
        }
    }

    /// <summary>Null if the text is not JSON.</summary>
    public static JsonDocument? TryParse(string text)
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

    /// <param name="place">Where the element lies.</param>
    private static void Gather(JsonElement element, Leaf place, List<Leaf> leaves)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                foreach (JsonProperty member in element.EnumerateObject())
                {
                    Gather(member.Value, new(place.Path, member.Name, "", false) { IsListed = place.IsListed }, leaves);
                }

                break;
            case JsonValueKind.Array:
                foreach ((int index, JsonElement item) in element.EnumerateArray().Index())
                {
                    Gather(item, new(place.Group, $"{place.Name}{index + 1}", "", false) { IsListed = true }, leaves);
                }

                break;
            case JsonValueKind.String:
                leaves.Add(place with { Value = element.GetString()!.Trim(), IsText = true });
                break;
            default:
                leaves.Add(place with { Value = element.GetRawText() });
                break;
        }
    }

    // Python and Arduino write these where JSON has null.
    [GeneratedRegex(@"(?<=:\s*)-?(nan|inf(inity)?)(?=\s*[,}])", RegexOptions.IgnoreCase)]
    private static partial Regex NotANumber();
}
