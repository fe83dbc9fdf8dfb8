using RcFirmware.Core;

namespace RcFirmware.Desktop.Messages;

/// <param name="Origin">Its topic, less any word for what it measures. It tells devices apart.</param>
/// <param name="Name">What the wildcards stood for.</param>
internal sealed record Device(string Origin, string Name)
{
    /// <summary>What release 0.2 called it, if that differs.</summary>
    public string? FormerName { get; init; }
}

/// <summary>Which field a topic's lone number is, and whose.</summary>
internal sealed record PlainMeasure(Field Field, Device Device, Fit Fit);

/// <summary>
/// A topic that matched the user's filter, and what its levels say of the sensor that publishes there.
/// </summary>
public sealed class SensorTopic
{
    // Zigbee2MQTT, Tasmota and ESPHome put these in the topics of all their devices.
    private static readonly string[] Framing = ["zigbee2mqtt", "tele", "SENSOR", "sensor", "state"];

    // Commands, answers to them, descriptions and a gateway's state may all hold a temperature that is no reading.
    private static readonly string[] NoReadings =
        ["set", "get", "command", "config", "debug", "STATE", "RESULT", "SYStoMQTT"];
    private static readonly string[] OtherTrees = ["cmnd", "stat", "homeassistant"];

    // What else a sensor may publish as a plain number, beside its reading.
    private static readonly string[] OtherMeasures =
        ["illuminance", "co2", "battery", "voltage", "power", "linkquality", "rssi", "signal", "uptime"];

    private readonly string[] _levels;
    private readonly bool[] _wild;
    private readonly bool _deep;
    private readonly IReadOnlyList<string> _commonLevels;

    private SensorTopic(string[] filter, string[] levels, IReadOnlyList<string> commonLevels)
    {
        (_levels, _commonLevels) = (levels, commonLevels);
        _deep = filter[^1] == "#";
        _wild = [.. _levels.Select((_, place) => place >= filter.Length || filter[place] is "+" or "#")];
    }

    /// <summary>The level that would say what a plain number measures.</summary>
    internal string MeasureLevel => _levels[MeasurePlace];

    /// <summary>What the user spelt out is wanted, so only levels that a wildcard let in are judged.</summary>
    internal bool HoldsNoReadings
    {
        get
        {
            bool ours = _levels[0] is "rcnet" or "rcnet-gossip" or "rcnet-settings" or "rcnet-bridge";
            bool gateway = _levels is [_, "bridge", not "SENSOR", ..] && _wild[1] && !IsEspHome;
            int first = Array.IndexOf(_wild, true);
            return ours || gateway || (_wild[0] && OtherTrees.Contains(_levels[0]))
                || _levels.Where((_, place) => _wild[place] && place > first).Intersect(NoReadings).Any();
        }
    }

    private bool IsEspHome => _levels is [.., _, "sensor", _, "state"];

    private int MeasurePlace => _levels is [.., _, "state"] ? _levels.Length - 2 : _levels.Length - 1;

    /// <exception cref="InputException">It is no MQTT filter.</exception>
    public static void RequireFilter(string filter)
    {
        string[] levels = filter.Split('/');
        bool misplaced = levels.Any(level => level.Length > 1 && level.AsSpan().ContainsAny('+', '#'))
            || levels.SkipLast(1).Contains("#");
        if (filter.Length == 0 || misplaced)
        {
            throw new InputException($"--topic '{filter}' is no MQTT filter. "
                + "+ stands for one whole level and # for all that follow, as in 'zigbee2mqtt/+' or 'tele/+/SENSOR'.");
        }
    }

    /// <summary>Null unless the topic matches the filter.</summary>
    internal static SensorTopic? Match(string filter, string topic, IReadOnlyList<string> commonLevels)
    {
        (string[] pattern, string[] levels) = (filter.Split('/'), topic.Split('/'));
        bool fits = pattern[^1] == "#" ? levels.Length >= pattern.Length - 1 : levels.Length == pattern.Length;
        bool isBrokersOwn = topic.StartsWith('$') && pattern[0] is "+" or "#";
        bool agrees = pattern.Zip(levels).All(pair => pair.First is "+" or "#" || pair.First == pair.Second);
        return fits && agrees && !isBrokersOwn ? new SensorTopic(pattern, levels, commonLevels) : null;
    }

    /// <summary>The device that sends JSON here. It may do so on a topic for each of several quantities.</summary>
    internal Device Sender(IReadOnlyList<Field> fields) =>
        fields.Count > 1 && _levels.Length > 2 && MeasureName.Of(MeasureLevel) is { Qualifiers: [] or ["0"] }
            ? DeviceWith([]) with { FormerName = DeviceOf(_levels).Name }
            : DeviceOf(_levels);

    /// <summary>Which field the topic names. Null if it names none.</summary>
    /// <param name="isWrapped">The number is in JSON. Z-Wave's gateway, which does that, says Air_temperature.</param>
    internal PlainMeasure? Named(IReadOnlyList<Field> fields, bool isWrapped) =>
        ByKey(fields, isWrapped) ?? BySpelling(fields, isWrapped) ?? ByLevelAbove(fields);

    /// <summary>Which field a plain number here is. Null if it is none of them.</summary>
    internal PlainMeasure? Measure(IReadOnlyList<Field> fields) =>
        ByKey(fields, isWrapped: false) ?? ByFilter(fields) ?? Named(fields, isWrapped: false);

    private PlainMeasure? ByKey(IReadOnlyList<Field> fields, bool isWrapped)
    {
        string[] words = NameWords.Of(MeasureLevel);
        MeasureName? name = MeasureName.Of(MeasureLevel);
        foreach (Field field in fields)
        {
            foreach (string key in field.Keys)
            {
                if (NameWords.Without(words, NameWords.Of(key.Split('.')[^1])) is not { } rest)
                {
                    continue;
                }

                if (Field.QuantityCalled(key) is not { } quantity)
                {
                    // Each of several keys is a sensor by itself.
                    return new(field, DeviceWith(field.Keys.Count > 1 ? name?.Qualifiers ?? words : rest), Fit.Exact);
                }

                if (name?.Quantity == quantity && IsWanted(name))
                {
                    Device device = DeviceWith(Qualifiers(name, isWrapped)) with { FormerName = DeviceWith(rest).Name };
                    return new(field, device, name.Unit is null ? Fit.Exact : Measurement.FitOf(name));
                }
            }
        }

        return null;
    }

    private PlainMeasure? BySpelling(IReadOnlyList<Field> fields, bool isWrapped) =>
        MeasureName.Of(MeasureLevel) is { } name && IsWanted(name) && FieldOf(name, fields) is { } field
            ? new(field, DeviceWith(Qualifiers(name, isWrapped)), Measurement.FitOf(name))
            : null;

    // As in home/temperature/hall, and hall/temperature/value.
    private PlainMeasure? ByLevelAbove(IReadOnlyList<Field> fields)
    {
        if (_levels is not [.. var above, var level, var last] || NamesAMeasure(last)
            || MeasureName.Of(level) is not { Qualifiers: [] } name || FieldOf(name, fields) is not { } field
            || MeasureName.Of($"{level} {last}") is { IsReading: false })
        {
            return null;
        }

        return new(field, DeviceOf([.. above, "", last == "value" ? "" : last]), Measurement.FitOf(name));
    }

    // Where the filter leaves the measure open, a number that does not name the field is something else.
    private PlainMeasure? ByFilter(IReadOnlyList<Field> fields)
    {
        if (fields is not [var only])
        {
            return null;
        }

        bool broad = IsEspHome || _deep || _wild.Count(wild => wild) > 1;
        bool isOther = MeasureName.Of(MeasureLevel) is { } name
            ? name.Quantity != only.Quantity || !name.IsReading
            : NamesAMeasure(MeasureLevel);
        bool open = _wild[MeasurePlace] && (broad || isOther);
        return only.Name.Length == 0 || !open ? new(only, DeviceOf(_levels), Fit.Exact) : null;
    }

    private static bool NamesAMeasure(string level) =>
        MeasureName.Of(level) is not null || NameWords.Of(level).Intersect(OtherMeasures).Any();

    private static Field? FieldOf(MeasureName name, IReadOnlyList<Field> fields) =>
        fields.FirstOrDefault(field => field.Keys.Any(key => Field.QuantityCalled(key) == name.Quantity));

    private static IEnumerable<string> Qualifiers(MeasureName name, bool isWrapped) =>
        isWrapped && name.Qualifiers is ["air"] ? [] : name.Qualifiers;

    private bool IsWanted(MeasureName name) => name.IsReading || !_wild[MeasurePlace];

    private Device DeviceWith(IEnumerable<string> wordsOfMeasure)
    {
        string[] levels = [.. _levels];
        levels[MeasurePlace] = string.Join('_', wordsOfMeasure);
        return DeviceOf(levels);
    }

    private Device DeviceOf(string[] levels)
    {
        bool IsChosen(string level, int place) => _wild[place] && !_commonLevels.Contains(_levels[place]);
        string chosen = Join(levels.Where(IsChosen).Where(level => !Framing.Contains(level)));
        string whole = Join(levels.Where(level => !Framing.Contains(level)));
        string origin = Join(levels);
        string[] names = [chosen, whole, origin, string.Join('/', _levels)];
        return new Device(origin, names.FirstOrDefault(name => name.Length > 0) ?? "sensor");

        static string Join(IEnumerable<string> levels) => string.Join('/', levels.Where(level => level.Length > 0));
    }
}
