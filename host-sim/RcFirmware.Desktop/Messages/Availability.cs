namespace RcFirmware.Desktop.Messages;

/// <summary>What sensors and their gateways have said of being online, by the topic on which they say it.</summary>
internal sealed class Availability
{
    // Anyone on the broker can make up topics without end.
    private const int MostTopics = 10_000;

    private readonly Dictionary<string, Connection> _connections = [];

    /// <summary>
    /// The topics that speak for a sensor's topic. Given a filter, it gives the filters that cover them.
    /// </summary>
    public static IEnumerable<string> TopicsOf(string topic)
    {
        string[] levels = topic.Split('/');
        List<string[]> found = [];

        // A gateway or a device speaks for all that is below it: Zigbee2MQTT, Tasmota and others, Shelly, Ruuvi.
        for (int length = 1; length < levels.Length; length++)
        {
            string[] above = levels[..length];
            found.AddRange([.. above, "bridge", "state"], [.. above, "LWT"], [.. above, "online"]);
            found.Add([.. above, "gw_status"]);
        }

        // Set to publish each value apart, Zigbee2MQTT adds a level to the device's topic.
        found.Add([.. levels, "availability"]);
        found.Add([.. levels[..^1], "availability"]);

        // ESPHome: hall/status for hall/sensor/temperature/state. Others put it beside the reading.
        bool espHome = levels is [_, .., "sensor" or "+", _, "state" or "+"];
        found.Add([.. levels[..^(espHome ? 3 : 1)], "status"]);
        return found.Where(each => each.Length > 1 && !each.Contains("#"))
            .Select(each => string.Join('/', each))
            .Distinct();
    }

    /// <summary>False if the message says nothing of being online.</summary>
    public bool TryTake(SensorMessage message)
    {
        string[] levels = message.Topic.Split('/');
        bool isWill = levels[^1] is "LWT" or "status" or "online" or "gw_status";
        bool isGateway = levels is [.., "bridge", "state"];
        if (!(isWill || isGateway || levels[^1] == "availability") || IsOnline(message, levels) is not { } online)
        {
            return false;
        }

        if (_connections.Count < MostTopics && !_connections.ContainsKey(message.Topic))
        {
            _connections[message.Topic] = new Connection(message.Topic, maySleep: isWill, repeatsReports: isGateway);
        }

        _connections.GetValueOrDefault(message.Topic)?.Take(online, message);
        return true;
    }

    /// <summary>Those of the topics on which something has been said.</summary>
    public IEnumerable<Connection> On(IEnumerable<string> topics) =>
        topics.Select(_connections.GetValueOrDefault).OfType<Connection>();

    // An empty message clears what was retained. Newer versions of Zigbee2MQTT wrap the word in JSON.
    private static bool? IsOnline(SensorMessage message, string[] levels)
    {
        string? word = message.Payload.StartsWith('{')
            ? Leaf.AllIn(message.Payload)?.Find(leaf => leaf is { Group: "", Key: "state" })?.Value
            : message.Payload;
        return word?.ToLowerInvariant() switch
        {
            "online" or "" => true,
            "offline" => false,
            "true" or "false" when levels[^1] == "online" => bool.Parse(word),
            _ => null,
        };
    }
}
