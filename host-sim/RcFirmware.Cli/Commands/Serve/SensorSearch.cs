using System.IO.Enumeration;
using MQTTnet;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;
using RcFirmware.Live.Bridge;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>Finds the sensors on a site's broker for the setup page, with the bridge's own reader.</summary>
internal sealed class SensorSearch : IAsyncDisposable
{
    // Long enough for a visitor to go and press the sensors' buttons.
    private static readonly TimeSpan ListenFor = TimeSpan.FromMinutes(30);

    // Zigbee2MQTT, Tasmota, ESPHome, Shelly, rtl_433 and Z-Wave JS, as they are first set up.
    private static readonly string[] UsualFilters =
    [
        "zigbee2mqtt/#", "tele/+/SENSOR", "+/sensor/+/state", "+/events/rpc", "rtl_433/+/events",
        "zwave/+/sensor_multilevel/endpoint_0/+",
    ];

    private readonly SemaphoreSlim _starting = new(1);
    private BrokerSample? _sample;
    private (string Address, string? User, string? Password) _broker;

    /// <param name="typed">A further filter to try.</param>
    /// <param name="fields">As <c>--field</c> takes them. Null for temperature, humidity and pressure.</param>
    public async Task<object> FindAsync(ServedSite site, string? typed, string? fields, string? nodeField)
    {
        string[] inUse = site.Flags.All.GetValueOrDefault("--topic", []);
        string[] asked = typed is null ? inUse : [.. inUse, typed];
        Array.ForEach(asked, SensorTopic.RequireFilter);
        string[] filters = [.. asked.Union(UsualFilters)];

        ReaderOptions own = site.Bridge?.Options ?? new ReaderOptions(filters, Field.Standard);
        var reader = new SensorReader(
            own with { Topics = filters, Fields = FieldsIn(fields), NodeField = nodeField, Ignored = [] });
        BrokerSample sample = await SampleOfAsync(site.MonitorsBroker ?? throw new IOException("There is no broker."));
        Array.ForEach(sample.Messages(), reader.Take);
        return new
        {
            Sensors = reader.Sensors.OrderBy(sensor => sensor.Name, StringComparer.OrdinalIgnoreCase).Select(Describe),
            Unused = reader.Notes.Where(note => !note.IsMinor).Select(note => note.Text),
        };

        object Describe(HeardSensor sensor)
        {
            string filter = filters.FirstOrDefault(filter => Covers(filter, sensor.Topic), sensor.Topic);
            bool ignored = own.Ignored.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, sensor.Name));
            return new
            {
                sensor.Name,
                Filter = filter,
                Used = inUse.Contains(filter) && !ignored,
                Values = sensor.Values.ToDictionary(each => Quantities.NameOf(each.Key.Quantity), each => each.Value),
            };
        }
    }

    /// <summary>What has been heard on that broker, if the search still listens there.</summary>
    public SensorMessage[] HeardOn(BrokerSettings broker) =>
        _sample is { HasStopped: false } sample && _broker.Address == BrokerAccess.Address(broker)
            ? sample.Messages()
            : [];

    public ValueTask DisposeAsync() => _sample?.DisposeAsync() ?? ValueTask.CompletedTask;

    private static IReadOnlyList<Field> FieldsIn(string? list) => list is null
        ? Field.Standard
        : [.. list.Split(',', StringSplitOptions.TrimEntries).Select(Field.Named).DistinctBy(field => field.Quantity)];

    private static bool Covers(string filter, string topic) =>
        MqttTopicFilterComparer.Compare(topic, filter) == MqttTopicFilterCompareResult.IsMatch;

    private async Task<BrokerSample> SampleOfAsync(BrokerSettings broker)
    {
        await _starting.WaitAsync();
        try
        {
            (string, string?, string?) wanted = (BrokerAccess.Address(broker), broker.User, broker.Password);
            if (_sample is null or { HasStopped: true } || wanted != _broker)
            {
                (BrokerSample? old, _sample, _broker) = (_sample, new BrokerSample(broker, ListenFor), wanted);
                await (old?.DisposeAsync() ?? ValueTask.CompletedTask);
            }

            _sample.Extend(ListenFor);
            return _sample;
        }
        finally
        {
            _starting.Release();
        }
    }
}
