using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>
/// Describes a node to Home Assistant as one device. Keys are in full, since their abbreviations have changed.
/// </summary>
internal sealed class Discovery(NodeSettings node, Topics topics)
{
    // About what a BME280's takes, so that the buffer seldom has to grow.
    private const int Capacity = 1920;

    // An alarm is repeated for a Home Assistant that may have missed it. One that did not, drops it here.
    private const string UnlessSeen = "{% if value_json.id != this.attributes.get('id') %}{{value}}{% endif %}";

    private readonly Json _json = new(Capacity);

    public byte[] Describe(Readings readings)
    {
        _json.Begin();
        _json.OpenObject("device");
        _json.Text("identifiers", topics.ClientId);
        _json.Text("name", node.Name);
        _json.CloseObject();
        _json.OpenObject("origin");
        _json.Text("name", "RcFirmware");
        _json.CloseObject();
        _json.Text("state_topic", topics.Root + "state");
        _json.Text("availability_topic", topics.Status);
        _json.OpenObject("components");
        AddAlarm();
        AddMeasurements(readings);
        Open("health", "sensor", "Health", ValueOf("health"));
        _json.CloseObject();
        _json.CloseObject();
        return _json.End();
    }

    private static string ValueOf(string field) => "{{value_json." + field + "}}";

    private void AddAlarm()
    {
        Open("alarm", "binary_sensor", "Alarm", ValueOf("alarm"));
        _json.Text("device_class", "problem");
        _json.Text("payload_on", "True");
        _json.Text("payload_off", "False");
        _json.CloseObject();

        Open("change", "event", "Change", UnlessSeen);
        _json.Text("state_topic", topics.Root + "event");
        _json.OpenArray("event_types");
        _json.Text(null, "up");
        _json.Text(null, "down");
        _json.CloseArray();
        _json.CloseObject();
    }

    // The first quantity is "reading", as released, so that it keeps its history in Home Assistant.
    private void AddMeasurements(Readings readings)
    {
        Quantity first = node.Sensor.Quantity;
        AddMeasurement("reading", "Reading", "reading", first);
        for (Quantity quantity = Quantity.Temperature; quantity <= Quantity.Humidity; quantity++)
        {
            if (quantity != first && readings.Gives(quantity))
            {
                // Without a name, Home Assistant uses the device class's, in the user's language.
                string word = Words.Of(quantity)!;
                AddMeasurement(word, null, "readings." + word, quantity);
            }
        }

        if (node.Detection.Task == NodeTask.Estimate)
        {
            AddMeasurement("estimate", "Estimate", "estimate", first);
        }
        else
        {
            AddMeasurement("statistic", "Statistic", "statistic", Quantity.Other);
        }

        AddMeasurement("liveNodes", "Live nodes", "liveNodes", Quantity.Other);
    }

    private void AddMeasurement(string id, string? name, string field, Quantity quantity)
    {
        Open(id, "sensor", name, ValueOf(field));
        _json.Text("state_class", "measurement");
        _json.Text("device_class", Words.Of(quantity));
        _json.Text("unit_of_measurement", Quantities.UnitOf(quantity));
        _json.CloseObject();
    }

    private void Open(string id, string platform, string? name, string template)
    {
        _json.OpenObject(id);
        _json.Text("platform", platform);
        _json.Text("name", name);
        _json.Text("unique_id", topics.ClientId + "-" + id);
        _json.Text("value_template", template);
    }
}
