using RcFirmware.Desktop.Messages;

namespace RcFirmware.Desktop.Tests;

/// <summary>A <see cref="SensorReader"/> on a clock that the test sets, with what stands for each sensor.</summary>
public abstract class ReaderFixture
{
    protected static readonly DateTimeOffset Start = new(2026, 3, 2, 0, 0, 0, TimeSpan.Zero);

    private readonly Dictionary<(HeardSensor, Field), HeldReading> _held = [];
    private TimeSpan _now;

    protected ReaderOptions Options { get; private set; }

    protected SensorReader Reader { get; private set; }

    protected List<string> Told { get; } = [];

    protected void Listen(string filter, string fields = "temperature", Func<ReaderOptions, ReaderOptions> change = null)
    {
        Options = new ReaderOptions([filter], [.. fields.Split(',').Select(Field.Named)]) { Ignored = ["garden*"] };
        Options = change?.Invoke(Options) ?? Options;
        Reader = new SensorReader(Options) { OnReading = Hold, OnNews = Told.Add };
    }

    protected void Wait(double minutes) => _now += TimeSpan.FromMinutes(minutes);

    /// <summary>Each message is a topic, a space and a payload, written with ' for ". One that starts with ! is retained.</summary>
    protected void Hear(params string[] messages)
    {
        foreach (string message in messages)
        {
            string[] parts = message.TrimStart('!').Replace('\'', '"').Split(' ', 2);
            Reader.Take(new SensorMessage(parts[0].Replace('~', ' '), parts.ElementAtOrDefault(1) ?? "", message[0] == '!') { Time = _now, Date = Start + _now });
        }
    }

    /// <summary>What a slot reads now, as in <c>hall=21,40 loft=</c>. Reports stand for an hour.</summary>
    protected string Readings() => string.Join(' ', Reader.Sensors.Select(sensor =>
        $"{sensor.Name}={string.Join(',', Of(sensor).Select(held => held.At(_now)).Where(double.IsFinite).Select(value => Math.Round(value, 1)))}"));

    /// <summary>Takes a slot of the first sensor.</summary>
    protected Freshness Slot() => Of(Reader.Sensors[0]).First().Take(_now).Freshness;

    private IEnumerable<HeldReading> Of(HeardSensor sensor) => Options.Fields.Select(field => _held.GetValueOrDefault((sensor, field))).OfType<HeldReading>();

    private void Hold(SensorReading reading)
    {
        _held.TryAdd((reading.Sensor, reading.Field), new HeldReading(TimeSpan.FromHours(1)));
        _held[(reading.Sensor, reading.Field)].Set(reading.MeasuredAt, reading.Value, reading.Freshness);
    }
}
