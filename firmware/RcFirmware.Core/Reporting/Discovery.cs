using RcFirmware.Core.Settings;
using static RcFirmware.Core.Reporting.Payloads;

namespace RcFirmware.Core.Reporting;

/// <summary>Describes a node to Home Assistant as one device. Keys are in full, since their abbreviations have changed.</summary>
internal static class Discovery
{
    /// <summary>By <see cref="Quantity"/>. They are Home Assistant's device classes too.</summary>
    public const string Quantities = "- temperature pressure humidity";

    public static string Describe(NodeSettings node, Topics topics)
    {
        string id = topics.ClientId;
        bool estimating = node.Detection.Task == NodeTask.Estimate;
        int quantity = (int)node.Sensor.Quantity;
        string measured = ",\"state_class\":\"measurement\"";
        string physical = quantity == 0 ? measured
            : measured + Word("device_class", Quantities, quantity) + Word("unit_of_measurement", "- °C hPa %", quantity);
        return "{\"device\":{\"identifiers\":" + Text.Quoted(id) + Pair("name", node.Name) + "},\"origin\":{\"name\":\"RcFirmware\"}"
            + Pair("state_topic", topics.Root + "state") + Pair("availability_topic", topics.Status) + ",\"components\":{"
            + Entity(id, "alarm", "Alarm", Pair("device_class", "problem") + Pair("payload_on", "True") + Pair("payload_off", "False"))
            + Entity(id, "reading", "Reading", physical)
            + (estimating ? Entity(id, "estimate", "Estimate", physical) : Entity(id, "statistic", "Statistic", measured))
            + Entity(id, "liveNodes", "Live nodes", measured)
            + Entity(id, "health", "Health", "").TrimEnd(',') + "}}";
    }

    private static string Entity(string id, string field, string name, string more) =>
        Text.Quoted(field) + ":{\"platform\":" + Text.Quoted(field == "alarm" ? "binary_sensor" : "sensor") + Pair("name", name)
        + Pair("unique_id", id + "-" + field) + Pair("value_template", "{{value_json." + field + "}}") + more + "},";
}
