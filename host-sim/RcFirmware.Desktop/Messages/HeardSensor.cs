namespace RcFirmware.Desktop.Messages;

/// <summary>What stands for one field of one sensor from now on.</summary>
/// <param name="Value">In °C, % or hPa, and scaled. NaN for no reading.</param>
/// <param name="MeasuredAt">On the clock of <see cref="SensorMessage.Time"/>.</param>
public readonly record struct SensorReading(
    HeardSensor Sensor, Field Field, double Value, TimeSpan MeasuredAt, Freshness Freshness);

/// <summary>A sensor on the broker, with its latest report of each field.</summary>
public sealed class HeardSensor
{
    private readonly OrderedDictionary<Field, LatestReport> _reports = [];
    private readonly Dictionary<string, string[]> _availabilityTopics = [];

    internal HeardSensor(string name, string topic) => (Name, Topic) = (name, topic);

    public string Name { get; }

    /// <summary>Where it was first heard.</summary>
    public string Topic { get; }

    /// <summary>Its topic was cleared, or it has another name now.</summary>
    public bool HasEnded => EndCause is not null;

    /// <summary>Why it has ended, in words.</summary>
    public string? EndCause { get; internal set; }

    /// <summary>The topic that says that it, or its gateway, is offline. That hides its readings meanwhile.</summary>
    public string? OfflineBy { get; internal set; }

    /// <summary>When it last measured anything, on the clock of <see cref="SensorMessage.Time"/>.</summary>
    public TimeSpan? ReportedAt => _reports.Values.Max(report => report.NumberAt);

    /// <summary>Its latest numbers, however old, in the order in which it first gave them.</summary>
    public IReadOnlyDictionary<Field, double> Values => _reports
        .Where(entry => !double.IsNaN(entry.Value.Value))
        .ToDictionary(entry => entry.Key, entry => entry.Value.Value);

    /// <summary>What went before under its name says nothing of its next reading.</summary>
    internal bool StartsAfresh { get; set; }

    /// <summary>How often its gateways had started when it was last heard.</summary>
    internal int GatewayStarts { get; set; }

    internal string? LastPayload { get; set; }

    /// <inheritdoc cref="JsonPayload.Measured"/>
    internal string? LastMeasured { get; set; }

    internal IReadOnlyDictionary<Field, LatestReport> Reports => _reports;

    /// <summary>For each topic on which it has been heard, those that speak for that one.</summary>
    internal IReadOnlyDictionary<string, string[]> AvailabilityTopics => _availabilityTopics;

    internal LatestReport ReportOf(Field field) =>
        _reports.TryGetValue(field, out LatestReport? report) ? report : _reports[field] = new LatestReport();

    internal string[] HeardOn(string topic)
    {
        const int MostTopics = 32;
        if (!_availabilityTopics.TryGetValue(topic, out string[]? topics))
        {
            topics = [.. Availability.TopicsOf(topic)];
            _ = _availabilityTopics.Count < MostTopics && _availabilityTopics.TryAdd(topic, topics);
        }

        return topics;
    }
}
