using System.Globalization;
using System.Text.Json;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Sensors;

/// <param name="Part">The object that held it, such as <c>DS18B20-2</c>. Empty at the top of the message.</param>
/// <param name="Relayed">The name of the Zigbee device that a Tasmota gateway speaks for, if any.</param>
/// <param name="Value">NaN where the sensor says that it has none.</param>
internal sealed record JsonReading(string Part, string? Relayed, Field Field, double Value);

/// <summary>The readings in one JSON message, in °C, hPa and %, however deeply they are nested.</summary>
internal sealed class JsonReadings
{
    private const double HectopascalsPerMmHg = 1.333224;
    private const double HectopascalsPerInHg = 33.86389;

    private readonly List<(string Path, string Part, JsonElement Parent, JsonElement Value)> _leaves = [];
    private readonly JsonElement _root;

    public JsonReadings(JsonElement root)
    {
        _root = root;
        Gather(root, "");
    }

    /// <summary>The paths of its numbers, to show a user what there is to choose from.</summary>
    public IEnumerable<string> Numbers =>
        _leaves.Where(leaf => leaf.Value.ValueKind == JsonValueKind.Number).Select(leaf => leaf.Path);

    /// <summary>When Zigbee2MQTT last heard the device, if it is set to say so.</summary>
    public DateTimeOffset? LastSeen()
    {
        if (_root.TryGetProperty("last_seen", out JsonElement epoch) && epoch.ValueKind == JsonValueKind.Number)
        {
            return epoch.TryGetInt64(out long ms) && ms is > 0 and < 1L << 45
                ? DateTimeOffset.FromUnixTimeMilliseconds(ms)
                : null;
        }

        return DateTimeOffset.TryParse(
            TextOf(_root, "last_seen"), CultureInfo.InvariantCulture, out DateTimeOffset time)
            ? time
            : null;
    }

    public IEnumerable<JsonReading> Of(Field field)
    {
        var found = _leaves.Where(leaf => field.Matches(leaf.Path) && !IsOwnChip(leaf.Part, field)).ToList();

        // Beside a value at the top, one further down is a setting or a schedule.
        bool atTop = found.Any(leaf => leaf.Part.Length == 0);
        return found.Where(leaf => !atTop || leaf.Part.Length == 0).Select(leaf => new JsonReading(
            PartOf(leaf.Path, leaf.Part, field),
            RelayedBy(leaf.Part, leaf.Parent),
            field,
            InUnits(NumberOf(leaf.Value), field.Quantity)));
    }

    // Tasmota on an ESP32 reports the processor's temperature among its sensors'.
    private static bool IsOwnChip(string part, Field field) =>
        part == "ESP32" && !field.Name.Contains('.', StringComparison.Ordinal);

    // What the user's path spells out is no part of a name, so two chips on one device can make one node.
    private static string PartOf(string path, string part, Field field) =>
        field.Name.Contains('.', StringComparison.Ordinal) ? path[..^field.Name.Length].TrimEnd('.') : part;

    private static string? RelayedBy(string part, JsonElement parent) =>
        part.Split('.') is ["ZbReceived", var address] ? TextOf(parent, "Name") ?? address : null;

    private static string? TextOf(JsonElement parent, string key) =>
        parent.TryGetProperty(key, out JsonElement value) && value.ValueKind == JsonValueKind.String
            ? value.GetString()
            : null;

    private static double NumberOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number when value.TryGetDouble(out double number) && double.IsFinite(number) => number,
        JsonValueKind.String => Literal.Number(value.GetString()!.Trim()),
        _ => double.NaN,
    };

    private double InUnits(double value, Quantity quantity) => quantity switch
    {
        Quantity.Temperature when TextOf(_root, "TempUnit") == "F" => (value - 32) / 1.8,
        Quantity.Pressure when TextOf(_root, "PressureUnit") == "mmHg" => value * HectopascalsPerMmHg,
        Quantity.Pressure when TextOf(_root, "PressureUnit") == "inHg" => value * HectopascalsPerInHg,
        _ => value,
    };

    // Arrays are passed over: they hold lists of devices and schedules, not a sensor's present reading.
    private void Gather(JsonElement parent, string part)
    {
        foreach (JsonProperty property in parent.EnumerateObject())
        {
            string path = part.Length == 0 ? property.Name : $"{part}.{property.Name}";
            if (property.Value.ValueKind == JsonValueKind.Object)
            {
                Gather(property.Value, path);
            }
            else if (property.Value.ValueKind != JsonValueKind.Array)
            {
                _leaves.Add((path, part, parent, property.Value));
            }
        }
    }
}
