using System.Text.Json;

namespace RcFirmware.Monitor.Messages;

/// <summary>
/// The fields of a JSON object. An absent field reads as null. One of the wrong type throws
/// <see cref="JsonException"/>, or reads as null too when the reader is lenient.
/// </summary>
internal readonly struct Fields(JsonElement parent, bool lenient = false)
{
    public const int MaxTextLength = 256;
    private const int MaxListLength = 64;

    public bool Has(string name) => parent.TryGetProperty(name, out _);

    public double? Number(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Number } field
            when field.TryGetDouble(out double value) && double.IsFinite(value) => value,
        _ => Wrong<double?>(name),
    };

    public long? Integer(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Number } field when field.TryGetInt64(out long value) => value,
        _ => Wrong<long?>(name),
    };

    public bool? Flag(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.True or JsonValueKind.False } field => field.GetBoolean(),
        _ => Wrong<bool?>(name),
    };

    /// <summary>A string, or a number as it was written.</summary>
    public string? Text(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.String or JsonValueKind.Number } field
            when Decode(field) is { Length: <= MaxTextLength } text => text,
        _ => Wrong<string>(name),
    };

    public Fields? Object(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Object } field => new Fields(field, lenient),
        _ => Wrong<Fields?>(name),
    };

    public T[] List<T>(string name, Func<JsonElement, T> read) => Find(name) switch
    {
        null => [],
        { ValueKind: JsonValueKind.Array } field => [.. field.EnumerateArray().Take(MaxListLength).Select(read)],
        _ => Wrong<T[]>(name) ?? [],
    };

    /// <summary>Every field that holds text, in order of name.</summary>
    public SortedDictionary<string, string> Texts()
    {
        SortedDictionary<string, string> texts = new(StringComparer.Ordinal);
        foreach (string name in parent.EnumerateObject().Take(MaxListLength).Select(field => field.Name))
        {
            if (name.Length <= MaxTextLength && Text(name) is { } text)
            {
                texts[name] = text;
            }
        }

        return texts;
    }

    /// <summary>The same fields, of which a faulty one reads as null.</summary>
    public Fields Lenient() => new(parent, lenient: true);

    // Bytes that are not UTF-8, or half a surrogate pair, pass the parser and fail only here.
    private static string? Decode(JsonElement field)
    {
        try
        {
            return field.ToString();
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    private JsonElement? Find(string name) =>
        parent.TryGetProperty(name, out JsonElement field) && field.ValueKind != JsonValueKind.Null ? field : null;

    private T? Wrong<T>(string name) =>
        lenient ? default : throw new JsonException($"'{name}' has the wrong type or size");
}
