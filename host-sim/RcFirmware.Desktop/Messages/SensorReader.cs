using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>
/// Sorts the messages of Zigbee2MQTT, Tasmota, ESPHome and their like into sensors and readings. A live broker and a
/// capture of it are both read by this, so they give the same nodes. It has no clock. One thread may use it.
/// </summary>
public sealed class SensorReader
{
    private readonly ReaderOptions _options;
    private readonly string[] _filters;
    private readonly Availability _availability = new();
    private readonly UnitTopics _units = new();
    private readonly Notes _notes;
    private readonly UnreadNotes _unread;
    private readonly SensorNotes _sensorNotes;
    private readonly SensorNames _names;
    private readonly SensorRegistry _registry;
    private readonly StandingReports _standing;

    public SensorReader(ReaderOptions options)
    {
        _options = options;
        _filters = [.. options.Topics.Select(Accents.Compose)];
        _notes = new Notes(Tell);
        _unread = new UnreadNotes(options.Fields, _notes);
        _sensorNotes = new SensorNotes(options, _notes);
        _names = new SensorNames(options, _notes);
        _registry = new SensorRegistry(options, _names, _notes, Tell, End);
        _standing = new StandingReports(options, _availability, reading => OnReading?.Invoke(reading));
    }

    /// <summary>Hears whenever what stands for a sensor changes.</summary>
    public Action<SensorReading>? OnReading { get; init; }

    /// <summary>Hears a sentence for the user: a sensor found or ended, or a new note.</summary>
    public Action<string>? OnNews { get; init; }

    /// <summary>Those that have not ended, in the order in which they first gave a reading.</summary>
    public IReadOnlyList<HeardSensor> Sensors => _names.Sensors;

    public IReadOnlyList<Note> Notes => _notes.All;

    /// <inheritdoc cref="UnreadNotes.Keys"/>
    public IReadOnlyList<string> UnreadKeys => _unread.Keys;

    /// <summary>By identity, the names that depend on what was heard first. Keep them for the next run.</summary>
    public IReadOnlyDictionary<string, string> LastingNames => _names.Lasting;

    /// <summary>Those on which several sensors were found to take turns.</summary>
    public IEnumerable<string> SharedTopics => _registry.SharedTopics;

    public void Take(SensorMessage message)
    {
        message = message with { Topic = Accents.Compose(message.Topic), Payload = message.Payload.Trim() };
        if (_availability.TryTake(message))
        {
            Sensors.Where(sensor => sensor.AvailabilityTopics.Values.Any(topics => topics.Contains(message.Topic)))
                .ToList()
                .ForEach(sensor => _standing.ReviewAvailability(sensor));
        }
        else if (_units.TryTake(message) is { } numberTopic)
        {
            TakeUnit(numberTopic, message.Time);
        }
        else if (Match(message.Topic) is { } topic)
        {
            TakePayload(topic, message);
        }
    }

    private static string Describe(Measurement measurement)
    {
        string name = Quantities.NameOf(measurement.Field.Quantity);
        bool isPlain = NameWords.Key(measurement.Key) == name || measurement.Field.Quantity == Quantity.Other;
        string key = isPlain ? measurement.Key : $"{measurement.Key} as {name}";
        return measurement.Unit is { IsStandard: false } unit ? $"{key} (converted from {unit.Symbol})" : key;
    }

    private SensorTopic? Match(string topic) => _filters
        .Select(filter => SensorTopic.Match(filter, topic, _options.CommonLevels))
        .FirstOrDefault(match => match is { HoldsNoReadings: false });

    private void TakePayload(SensorTopic topic, SensorMessage message)
    {
        if (message.Payload is not ['{' or '[', ..])
        {
            TakePlain(topic, message);
        }
        else if (JsonPayload.Parse(message.Payload, message.Topic) is { } payload)
        {
            TakeJson(topic, message, payload);
        }
        else
        {
            _unread.NotJson(message.Topic);
        }
    }

    private void TakeUnit(string topic, TimeSpan time)
    {
        if (Unit.Named(_units.Of(topic)) is { } unit)
        {
            Sensors.ToList().ForEach(sensor => _standing.TakeUnit(sensor, topic, unit, time));
        }
    }

    // ESPHome says "nan" or "None" for a failed sensor. Like any other word, that ends the hold.
    private void TakePlain(SensorTopic topic, SensorMessage message)
    {
        _registry.Clear(message, topic.Sender([]), onlyEmpty: false);
        (double number, string suffix) = Measurement.Split(message.Payload);
        string stated = _units.Of(message.Topic);
        if (topic.Measure(_options.Fields) is { } plain)
        {
            Unit?[] units = [Unit.Named(stated), MeasureName.Of(topic.MeasureLevel)?.Unit];
            var measurement = Measurement.Of(plain.Field, topic.MeasureLevel, message.Payload, units);
            Report report = new(Identity.ByPosition(plain.Device, ""), [measurement with { Fit = plain.Fit }]);
            if (!Deliver(plain.Device, [report], message, payload: null) && double.IsNaN(measurement.Number)
                && message.Payload.Length > 0)
            {
                _unread.NoNumber(message.Topic, message.Payload);
            }

            _registry.Clear(message, plain.Device, onlyEmpty: true);
        }
        else if (!double.IsNaN(number))
        {
            _unread.Unnamed(message.Topic, topic.MeasureLevel, Unit.Named(suffix) ?? Unit.Named(stated));
        }
    }

    private void TakeJson(SensorTopic topic, SensorMessage message, JsonPayload payload)
    {
        Device device = topic.Sender(_options.Fields);
        Measurement[] measurements = [.. _options.Fields.SelectMany(payload.Of)];
        if (measurements.Length == 0 && payload.Wrapped is { } value
            && topic.Named(_options.Fields, isWrapped: true) is { } named)
        {
            Unit?[] units = [payload.UnitOf(value, named.Field.Quantity), MeasureName.Of(topic.MeasureLevel)?.Unit];
            device = named.Device;
            measurements = [Measurement.Of(named.Field, value.Name, value.Value, units) with { Fit = named.Fit }];
        }
        else if (measurements.Length == 0 && payload.Wrapped is not null && !payload.HasObjects
            && (MeasureName.Of(topic.MeasureLevel) is not null || payload.Unit is not null))
        {
            _unread.Unnamed(message.Topic, topic.MeasureLevel, payload.Unit);
            return;
        }

        Report[] reports =
        [
            .. measurements.GroupBy(each => each.Part)
                .Select(part => new Report(Identity.Of(payload, part.First(), device, _options.NodeField), [.. part])),
        ];
        if (!payload.HasObjects || reports.Any(report => report.Identity.Kind == IdentityKind.Probe))
        {
            _registry.ProbesMissingFrom(device, reports).ToList().ForEach(_standing.End);
        }

        Deliver(device, reports, message, payload);
        bool isKnown = Sensors.Any(sensor => sensor.AvailabilityTopics.ContainsKey(message.Topic));
        _unread.Review(message.Topic, payload, measurements, isKnown);
    }

    // Says whether any report had a sensor.
    private bool Deliver(Device device, Report[] reports, SensorMessage message, JsonPayload? payload)
    {
        List<(HeardSensor Sensor, Report Report)> found = _registry.Find(device, reports, message.Topic);
        foreach ((HeardSensor sensor, Report report) in found)
        {
            if (sensor.Reports.Count == 0)
            {
                string keys = string.Join(", ", report.Measurements.Select(Describe));
                Tell($"Found {sensor.Name} on {message.Topic}. It reads {keys}.");
            }

            _standing.Take(sensor, report, message, payload);
            _unread.Withdraw(message.Topic);
            _sensorNotes.Review(sensor, report, message, payload);
        }

        return found.Count > 0;
    }

    private void End(HeardSensor sensor, string cause)
    {
        _standing.End(sensor);
        sensor.EndCause = cause;
        Tell($"{sensor.Name} has ended: {cause}.");
    }

    private void Tell(string sentence) => OnNews?.Invoke(sentence);
}
