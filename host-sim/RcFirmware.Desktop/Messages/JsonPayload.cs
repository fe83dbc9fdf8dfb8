using System.Globalization;
using System.Text.RegularExpressions;
using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>The readings in one JSON message, at any depth, with their units and their date.</summary>
public sealed partial class JsonPayload(IReadOnlyList<Leaf> leaves)
{
    private static readonly string[] UnitKeys = ["unit", "units", "unitofmeasurement"];
    private static readonly string[] NotMeasured = ["linkquality", "lastseen", "elapsed"];

    // Arrays hold lists of devices and schedules, not a sensor's present reading.
    private readonly Leaf[] _leaves = [.. leaves.Where(leaf => !leaf.IsListed)];

    /// <summary>Its numbers, to show a user what there is to choose from.</summary>
    internal IReadOnlyList<Leaf> Numbers => field ??= Array.FindAll(_leaves, IsNumber);

    /// <summary>What it holds within arrays, which is not read.</summary>
    internal IEnumerable<Leaf> Listed => leaves.Where(leaf => leaf.IsListed);

    /// <summary>That of <see cref="Wrapped"/>, if it is stated.</summary>
    internal Unit? Unit => Unit.Named(Text("", UnitKeys));

    /// <summary>What a message such as <c>{"value":12.5}</c> wraps.</summary>
    internal Leaf? Wrapped => _leaves.FirstOrDefault(leaf => leaf is { Group: "", Key: "value" or "val" or "reading" })
        ?? Numbers.FirstOrDefault(leaf => leaf is { Group: "", Key: "state" });

    internal bool HasObjects => Array.Exists(_leaves, leaf => leaf.Group.Length > 0);

    /// <summary>It holds a time of its own, so the same payload again is the same report.</summary>
    internal bool IsTimed => Text("", "time", "timestamp", "ts", "lastseen") is not null;

    /// <summary>Zigbee2MQTT sends all that it knows of a device whenever the device reports anything.</summary>
    internal bool IsFromZigbee2Mqtt { get; init; }

    /// <summary>Equal for two messages in which the device measured the same.</summary>
    internal string Measured =>
        string.Join(',', Numbers.Where(leaf => !NotMeasured.Contains(leaf.Key)).Select(leaf => leaf.Value));

    /// <summary>Null if the text is not a whole JSON object.</summary>
    public static JsonPayload? Parse(string text, string topic = "") => Leaf.AllIn(text) is { } leaves
        ? new JsonPayload(leaves)
        {
            IsFromZigbee2Mqtt = topic.StartsWith("zigbee2mqtt", StringComparison.Ordinal)
                || leaves.Exists(leaf => leaf is { Group: "", Name: "linkquality" }),
        }
        : null;

    /// <summary>One for each sensor in the message that gives the field.</summary>
    public IEnumerable<Measurement> Of(Field field) =>
        field.Keys.SelectMany(key => Of(field, key)).DistinctBy(measurement => measurement.Part);

    /// <summary>The unit that the message states for a value, if it is one of that quantity.</summary>
    public Unit? UnitOf(Leaf leaf, Quantity quantity)
    {
        // Zigbee2MQTT always sends °C. Its temperature_unit is that of the device's own display.
        string[] keys = quantity == Quantity.Pressure ? ["pressureunit"] : ["tempunit", "temperatureunit"];
        string?[] texts = IsFromZigbee2Mqtt
            ? []
            : [Text(leaf.Group, [$"{leaf.Key}unit", .. UnitKeys]), Text("", keys)];
        return texts.Select(Unit.Named).Prepend(MeasureName.Of(leaf.Name)?.Unit)
            .FirstOrDefault(unit => unit?.Quantity == quantity);
    }

    /// <summary>When the device measured, if the message says.</summary>
    /// <param name="retained">
    /// A device's own clock may be wrong. It is believed only where the message is known not to be new.
    /// </param>
    internal DateTimeOffset? Date(bool retained) => DateIn(Text("", "lastseen"), needsZone: false)
        ?? (retained ? DateIn(Text("", "time", "timestamp", "ts"), needsZone: true) : null);

    /// <summary>The value of the first of these keys that the object has. They are as <see cref="Leaf.Key"/>.</summary>
    internal string? Text(string group, params IEnumerable<string> keys) => keys
        .Select(key => Array.Find(_leaves, leaf => leaf.Key == key && leaf.Group == group && HasValue(leaf))?.Value)
        .FirstOrDefault(value => value is not null);

    /// <summary>The value at a key or path that the user gave, from within an object or else from the top.</summary>
    internal string? At(string group, string path) => new[] { $"{group}.{path}", path }
        .Select(whole => Array.Find(_leaves, leaf => IsSame(leaf.Path, whole) && HasValue(leaf))?.Value)
        .FirstOrDefault(value => value is not null);

    /// <summary>Tasmota reports the heat of its processor among its sensors, and Shelly that of a relay.</summary>
    internal static bool IsOwnChip(Leaf leaf) => OwnChip().IsMatch(leaf.Group);

    // Text such as an id may look like a number, so it counts only under the name of a quantity.
    private static bool IsNumber(Leaf leaf) =>
        (!leaf.IsText || MeasureName.Of(leaf.Name) is not null) && !double.IsNaN(Measurement.Split(leaf.Value).Number);

    private static bool HasValue(Leaf leaf) => leaf is not ({ Value: "" } or { Value: "null", IsText: false });

    private static bool IsSame(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static DateTimeOffset? DateIn(string? text, bool needsZone)
    {
        // From 2001, in seconds or in milliseconds. An earlier count is from a clock that was never set.
        if (double.TryParse(text, CultureInfo.InvariantCulture, out double count))
        {
            double seconds = count < 1e11 ? count : count / 1000;
            return seconds is >= 1e9 and < 1e10 ? DateTimeOffset.UnixEpoch.AddSeconds(seconds) : null;
        }

        return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out DateTimeOffset date)
            && date.Year > 2000 && (!needsZone || Zone().IsMatch(text))
                ? date
                : null;
    }

    private IEnumerable<Measurement> Of(Field field, string key)
    {
        bool isPath = key.Contains('.', StringComparison.Ordinal);
        Leaf[] usable = Array.FindAll(_leaves, leaf => isPath || !IsOwnChip(leaf));
        Measurement[] found =
        [
            .. usable.Where(leaf => $".{leaf.Path}".EndsWith($".{key}", StringComparison.OrdinalIgnoreCase))
                .Select(leaf => Measure(field, leaf) with { Part = PartOf(leaf, field, key) }),
        ];
        if (found.Length == 0 && Field.QuantityCalled(key) is { } quantity)
        {
            found = [.. usable.Select(leaf => Spelt(field, leaf, quantity)).OfType<Measurement>()];
        }

        // Beside a value at the top, one further down is a setting or a schedule.
        bool atTop = Array.Exists(found, each => each.Group.Length == 0);
        return found.Where(each => !atTop || each.Group.Length == 0).OrderBy(each => each.Fit);
    }

    private Measurement? Spelt(Field field, Leaf leaf, Quantity quantity)
    {
        // In {"temperature":{"value":21,"unit":"C"}} the object has the name.
        string[] groups = leaf.Group.Split('.');
        (string name, string part) =
            leaf.Key == "value" ? (groups[^1], string.Join('.', groups[..^1])) : (leaf.Name, leaf.Group);
        return MeasureName.Of(name) is { Qualifiers: [] } measure && measure.Quantity == quantity
            ? Measure(field, leaf) with { Part = part, Fit = Measurement.FitOf(measure) }
            : null;
    }

    private Measurement Measure(Field field, Leaf leaf) =>
        Measurement.Of(field, leaf.Name, leaf.Value, UnitOf(leaf, field.Quantity)) with { Group = leaf.Group };

    private string PartOf(Leaf leaf, Field field, string key)
    {
        // What the user's path spells out is no part of a name, so two chips on one device can make one node.
        string part = key.Contains('.', StringComparison.Ordinal) ? leaf.Path[..^key.Length].TrimEnd('.') : leaf.Group;

        // Of several keys, temperature_2 is a sensor by itself, and so is one that stands beside an earlier key.
        string qualifier = string.Join('_', MeasureName.Of(leaf.Name)?.Qualifiers ?? [leaf.Name]);
        bool isApart = field.Keys.Count > 1 && qualifier.Length > 0
            && (char.IsAsciiDigit(qualifier[^1])
                || field.Keys.TakeWhile(earlier => earlier != key).Any(earlier => At(leaf.Group, earlier) is not null));
        return isApart ? $"{part}/{qualifier}".TrimStart('/') : part;
    }

    [GeneratedRegex(@"^ESP32$|\b(switch|cover|light):\d")]
    private static partial Regex OwnChip();

    [GeneratedRegex(@"\d(Z|[-+]\d\d:?\d\d)$")]
    private static partial Regex Zone();
}
