using MQTTnet;
using RcFirmware.Core;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Live.Bridge;

/// <summary>
/// A topic that matched the user's filter, and what its levels say of the sensor that publishes there.
/// </summary>
internal sealed class SensorTopic
{
    // Zigbee2MQTT, Tasmota and ESPHome put these in the topics of all their devices.
    private static readonly string[] Framing = ["zigbee2mqtt", "tele", "SENSOR", "sensor", "state"];

    // Commands, answers to them and descriptions may all hold a temperature that is no reading.
    private static readonly string[] Asides = ["set", "get", "command", "config", "debug", "STATE", "RESULT"];
    private static readonly string[] OtherTrees = ["cmnd", "stat", "homeassistant"];

    // What else a sensor may publish as a plain number, beside its reading.
    private static readonly string[] OtherMeasures =
    [
        "temperature", "humidity", "pressure", "illuminance", "co2",
        "battery", "voltage", "power", "linkquality", "rssi", "signal", "uptime",
    ];

    private readonly string[] _levels;
    private readonly bool[] _wild;
    private readonly bool _deep;

    private SensorTopic(string[] filter, string topic)
    {
        _levels = topic.Split('/');
        _deep = filter[^1] == "#";
        _wild = [.. _levels.Select((_, place) => place >= filter.Length || filter[place] is "+" or "#")];
    }

    private bool IsEspHome => _levels is [.., _, "sensor", _, "state"];

    // The level that would say what a plain number measures.
    private int MeasurePlace => _levels is [.., _, "state"] ? _levels.Length - 2 : _levels.Length - 1;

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

    /// <summary>Null unless the topic matches the filter, and could be a sensor's.</summary>
    public static SensorTopic? Match(string filter, string topic)
    {
        if (MqttTopicFilterComparer.Compare(topic, filter) != MqttTopicFilterCompareResult.IsMatch)
        {
            return null;
        }

        var matched = new SensorTopic(filter.Split('/'), topic);
        return matched.IsAside() ? null : matched;
    }

    /// <summary>The device that sends JSON here.</summary>
    public Device Device() => DeviceOf(_levels);

    /// <summary>Which field a plain number here is, and whose. Null if it is none of them.</summary>
    public (Field Field, Device Device)? Measure(IReadOnlyList<Field> fields)
    {
        string[] words = NameWords.Of(_levels[MeasurePlace]);
        foreach (Field field in fields)
        {
            if (NameWords.Without(words, field.Words) is { } rest)
            {
                string[] levels = [.. _levels];
                levels[MeasurePlace] = string.Join('_', rest);
                return (field, DeviceOf(levels));
            }
        }

        // Where the filter leaves the measure open, a number that does not name the field is something else.
        bool broad = IsEspHome || _deep || _wild.Count(wild => wild) > 1;
        bool open = _wild[MeasurePlace] && (broad || words.Intersect(OtherMeasures).Any());
        return fields is [var only] && (only.Name.Length == 0 || !open) ? (only, Device()) : null;
    }

    // What the user spelt out is wanted, so only levels that a wildcard let in are judged.
    private bool IsAside()
    {
        bool ours = _levels[0] is "rcnet" or "rcnet-gossip" or "rcnet-settings";
        bool gateway = _levels is [_, "bridge", not "SENSOR", ..] && _wild[1] && !IsEspHome;
        int first = Array.IndexOf(_wild, true);
        return ours || gateway || (_wild[0] && OtherTrees.Contains(_levels[0]))
            || _levels.Where((_, place) => _wild[place] && place > first).Intersect(Asides).Any();
    }

    private Device DeviceOf(string[] levels)
    {
        string chosen = Join(levels.Where((_, place) => _wild[place]).Where(level => !Framing.Contains(level)));
        string whole = Join(levels.Where(level => !Framing.Contains(level)));
        string origin = Join(levels);
        string[] names = [chosen, whole, origin, string.Join('/', _levels)];
        return new Device(origin, names.FirstOrDefault(name => name.Length > 0) ?? "sensor");

        static string Join(IEnumerable<string> levels) => string.Join('/', levels.Where(level => level.Length > 0));
    }
}

/// <param name="Origin">Its topic, less any word for what it measures. It tells devices apart.</param>
/// <param name="Name">What the wildcards stood for.</param>
internal readonly record struct Device(string Origin, string Name);
