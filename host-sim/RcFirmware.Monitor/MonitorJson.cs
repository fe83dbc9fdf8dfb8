using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RcFirmware.Monitor;

/// <summary>How the monitor writes JSON and times, on every route and stream.</summary>
internal static class MonitorJson
{
    public static JsonSerializerOptions Format { get; } = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower), new UtcTimes() },
    };

    /// <summary>For what a request asks: a misspelt field is refused, rather than ignored.</summary>
    public static JsonSerializerOptions Strict { get; } =
        new(Format) { UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow };

    public static string Iso(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <summary>Reads ISO 8601, as UTC where it names no zone. Gives null for anything else.</summary>
    public static DateTimeOffset? ParseTime(string? text)
    {
        string[] forms = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

        // A plus that was not escaped in an address arrives as a space.
        string? written = text is { Length: > 11 } ? $"{text[..10]}T{text[11..].Replace(' ', '+')}" : text;
        bool valid = DateTimeOffset.TryParseExact(
            written, forms, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time);
        return valid ? time.ToUniversalTime() : null;
    }

    private sealed class UtcTimes : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            ParseTime(reader.GetString()) ?? throw new JsonException("A time must be written as in 2026-03-14T09:30Z.");

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Iso(value));
    }
}
