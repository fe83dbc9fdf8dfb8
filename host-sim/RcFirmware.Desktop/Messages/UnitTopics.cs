namespace RcFirmware.Desktop.Messages;

/// <summary>Units that are published on a topic of their own, as Home Assistant's statestream and Homie do.</summary>
internal sealed class UnitTopics
{
    private const int MostTopics = 10_000;

    private readonly Dictionary<string, string> _byTopic = [];

    /// <summary>Where the unit of a plain number may be. Given a filter, it gives the filters for those.</summary>
    public static IEnumerable<string> Beside(string topic) => topic.Split('/') switch
    {
        [.., "#"] => [],
        [.. var above, "state"] when above.Length > 0 => [string.Join('/', [.. above, "unit_of_measurement"])],
        [_, .., "+"] => [$"{topic[..^1]}unit_of_measurement", $"{topic}/$unit"],
        _ => [$"{topic}/$unit"],
    };

    /// <summary>Gives the topic whose unit the message states, or null if it is no such message.</summary>
    public string? TryTake(SensorMessage message)
    {
        string? topic = message.Topic.Split('/') switch
        {
            [.. var above, "unit_of_measurement"] => string.Join('/', [.. above, "state"]),
            [.. var above, "$unit"] => string.Join('/', above),
            _ => null,
        };
        if (topic is not null && (_byTopic.Count < MostTopics || _byTopic.ContainsKey(topic)))
        {
            // Statestream writes JSON strings, in which ° is \u00b0.
            _byTopic[topic] = Leaf.AllIn($"{{\"unit\":{message.Payload}}}") is [{ IsText: true } quoted]
                ? quoted.Value
                : message.Payload;
        }

        return topic;
    }

    /// <summary>As it is written. Empty if none is stated.</summary>
    public string Of(string topic) => _byTopic.GetValueOrDefault(topic, "");
}
