using System.IO.Enumeration;
using System.Text;
using System.Text.Json;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Live.Bridge;

/// <summary>Sorts a broker's messages into sensors and their readings. One thread may use it.</summary>
/// <param name="tell">Takes a sentence for the user.</param>
internal sealed class SensorFinder(BridgeOptions options, Func<TimeSpan> clock, Action<string> tell)
{
    // Anyone on the broker can make up topics without end.
    private const int MostOffline = 10_000;
    private const int MostHints = 20;
    private const int LongestName = 100;

    private readonly Dictionary<(string Origin, string Part), BridgedSensor> _byPart = [];
    private readonly Dictionary<string, BridgedSensor> _byOrigin = [];
    private readonly List<BridgedSensor> _sensors = [];
    private readonly HashSet<string> _offline = [];
    private readonly HashSet<string> _hints = [];

    /// <summary>In the order in which they first gave a reading.</summary>
    public IReadOnlyList<BridgedSensor> Sensors => _sensors;

    public void Take(SensorMessage message)
    {
        string payload = message.Payload.Trim();
        if (Availability.IsTopic(message.Topic) && Availability.IsOnline(payload) is { } online)
        {
            NoteAvailability(message.Topic, online);
        }
        else if (Match(message.Topic) is { } topic)
        {
            Action<SensorTopic, SensorMessage> take = payload.StartsWith('{') ? TakeJson : TakePlain;
            take(topic, message);
        }
    }

    private static string Tidy(string name)
    {
        IEnumerable<Rune> letters = name.EnumerateRunes().Take(LongestName);
        return string.Concat(letters.Select(letter => Rune.IsControl(letter) ? new Rune('?') : letter)).Trim();
    }

    private SensorTopic? Match(string topic) =>
        options.Topics.Select(filter => SensorTopic.Match(filter, topic)).FirstOrDefault(match => match is not null);

    private void NoteAvailability(string topic, bool online)
    {
        if (online)
        {
            _offline.Remove(topic);
        }
        else if (_offline.Count < MostOffline)
        {
            _offline.Add(topic);
        }
    }

    // ESPHome says "nan" or "None" for a failed sensor. Like any other word, that ends the hold.
    private void TakePlain(SensorTopic topic, SensorMessage message)
    {
        if (topic.Measure(options.Fields) is var (field, device))
        {
            JsonReading reading = new("", null, field, Literal.Number(message.Payload.Trim().Trim('"')));
            Deliver(device, [reading], message, age: TimeSpan.Zero);
        }
    }

    private void TakeJson(SensorTopic topic, SensorMessage message)
    {
        try
        {
            using var document = JsonDocument.Parse(message.Payload);
            var json = new JsonReadings(document.RootElement);
            JsonReading[] readings = [.. options.Fields.SelectMany(json.Of)];
            TimeSpan age = DateTimeOffset.UtcNow - json.LastSeen() ?? TimeSpan.Zero;
            Deliver(topic.Device(), readings, message, age > TimeSpan.Zero ? age : TimeSpan.Zero);
            if (readings.Length == 0 && _sensors.Count == 0 && json.Numbers.Any())
            {
                string numbers = string.Join(", ", json.Numbers.Take(12));
                Hint($"{message.Topic} has no number that --field asks for. It has: {numbers}.");
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Hint($"{message.Topic} sent something that is not JSON, which was left out.");
        }
    }

    private void Deliver(Device device, JsonReading[] readings, SensorMessage message, TimeSpan age)
    {
        bool shared = readings.DistinctBy(reading => reading.Field).Count() < readings.Length;
        foreach (JsonReading[] part in readings.GroupBy(reading => reading.Part).Select(group => group.ToArray()))
        {
            BridgedSensor? sensor = _byPart.GetValueOrDefault((device.Origin, part[0].Part));
            if (sensor is null && part.Any(reading => !double.IsNaN(reading.Value)))
            {
                sensor = Place(device, part, shared, message.Topic);
            }

            foreach (JsonReading reading in part)
            {
                double value = reading.Value * options.Scales.GetValueOrDefault(reading.Field.Quantity, 1);
                sensor?.Take(reading.Field.Quantity, value, message.Retained ? age : null);
            }
        }
    }

    // A device is one sensor for as long as no two of its parts measure the same thing.
    private BridgedSensor? Place(Device device, JsonReading[] readings, bool shared, string topic)
    {
        (string part, string? relayed) = (readings[0].Part, readings[0].Relayed);
        BridgedSensor? sensor = _byOrigin.GetValueOrDefault(device.Origin);
        bool taken = sensor is not null && readings.Any(reading => sensor.Reports(reading.Field.Quantity));
        if (shared || taken || relayed is not null)
        {
            sensor = Add(relayed ?? $"{device.Name}/{part}".TrimEnd('/'), $"{device.Origin}/{part}", topic);
        }
        else if (sensor is null)
        {
            sensor = Add(device.Name, device.Origin, topic);
            Remember(_byOrigin, device.Origin);
        }

        Remember(_byPart, (device.Origin, part));
        return sensor;

        void Remember<TKey>(Dictionary<TKey, BridgedSensor> known, TKey key)
            where TKey : notnull
        {
            if (sensor is not null)
            {
                known[key] = sensor;
            }
        }
    }

    /// <param name="longName">For when another sensor has the name already.</param>
    private BridgedSensor? Add(string name, string longName, string topic)
    {
        if (options.Ignored.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, name)))
        {
            return null;
        }

        string? free = new[] { Tidy(name), Tidy(longName) }
            .FirstOrDefault(each => each.Length > 0 && _sensors.All(other => other.Name != each));
        if (free is null || _sensors.Count == NodeSettings.MaxId)
        {
            string cause = free is null ? "another sensor has its name" : $"the limit is {NodeSettings.MaxId} sensors";
            Hint($"{topic} is left out: {cause}.");
            return null;
        }

        string[] availability = [.. Availability.TopicsOf(topic)];
        _sensors.Add(new BridgedSensor(free, options.StaleAfter, clock, () => availability.Any(_offline.Contains)));
        tell($"Found {free} on {topic}.");
        return _sensors[^1];
    }

    private void Hint(string sentence)
    {
        if (_hints.Count < MostHints && _hints.Add(sentence))
        {
            tell(sentence);
        }
    }
}
