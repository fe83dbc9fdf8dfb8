using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>Which of a broker's messages are readings, and what their sensors are called.</summary>
/// <param name="Topics">MQTT filters.</param>
public record ReaderOptions(IReadOnlyList<string> Topics, IReadOnlyList<Field> Fields)
{
    /// <summary>The payload's key that tells sensors apart, whatever their topic.</summary>
    public string? NodeField { get; init; }

    /// <summary>Names of sensors to leave out, in which <c>*</c> stands for any text.</summary>
    public IReadOnlyList<string> Ignored { get; init; } = [];

    public IReadOnlyDictionary<Quantity, double> Scales { get; init; } = new Dictionary<Quantity, double>();

    /// <summary>The nodes that the settings name. A sensor keeps such a name that an earlier release gave it.</summary>
    public IReadOnlyList<string> KnownNames { get; init; } = [];

    /// <summary>What <see cref="SensorReader.LastingNames"/> held when the last run ended.</summary>
    public IReadOnlyDictionary<string, string> LastingNames { get; init; } = new Dictionary<string, string>();

    /// <summary>Levels that are no part of a name, though a wildcard stands for them.</summary>
    public IReadOnlyList<string> CommonLevels { get; init; } = [];

    /// <summary>Topics on which several sensors are known to take turns.</summary>
    public IReadOnlyList<string> SharedTopics { get; init; } = [];

    public int MostSensors { get; init; } = NodeSettings.MaxId;

    /// <summary>The filters to subscribe to. What qualifies a retained reading comes before it.</summary>
    public IEnumerable<string> Subscriptions =>
        Topics.SelectMany(Availability.TopicsOf).Concat(Topics.SelectMany(UnitTopics.Beside)).Concat(Topics).Distinct();
}
