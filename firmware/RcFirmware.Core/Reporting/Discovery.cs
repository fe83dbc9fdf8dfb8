using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>Describes a node to Home Assistant as one device. Keys are in full, since their abbreviations have changed.</summary>
internal static class Discovery
{
    /// <summary>By <see cref="Quantity"/>. They are Home Assistant's device classes too.</summary>
    public const string Quantities = "- temperature pressure humidity";

    public static string Describe(NodeSettings node, Topics topics)
    {
        string id = topics.ClientId;
        int quantity = (int)node.Sensor.Quantity;
        string measured = ",\"state_class\":\"measurement\"";
        string physical = quantity == 0 ? measured
            : measured + Pair("device_class", Text.Word(Quantities, quantity)) + Pair("unit_of_measurement", Text.Word("- °C hPa %", quantity));
        return "{\"device\":{\"identifiers\":" + Text.Quoted(id) + Pair("name", node.Name) + "},\"origin\":{\"name\":\"RcFirmware\"}"
            + Pair("state_topic", topics.Root + "state") + Pair("availability_topic", topics.Status) + ",\"components\":{"
            + Entity(id, "binary_sensor", "alarm", "Alarm", Pair("device_class", "problem") + Pair("payload_on", "True") + Pair("payload_off", "False")) + ","
            + Entity(id, "sensor", "reading", "Reading", physical) + ","
            + (node.Detection.Task == NodeTask.Estimate
                ? Entity(id, "sensor", "estimate", "Estimate", physical)
                : Entity(id, "sensor", "statistic", "Statistic", measured)) + ","
            + Entity(id, "sensor", "liveNodes", "Live nodes", measured) + ","
            + Entity(id, "sensor", "health", "Health", "") + "}}";
    }

    private static string Pair(string name, string text) => Payloads.Field(name, Text.Quoted(text));

    private static string Entity(string id, string platform, string field, string name, string more) =>
        Text.Quoted(field) + ":{\"platform\":" + Text.Quoted(platform) + Pair("name", name) + Pair("unique_id", id + "-" + field)
        + Pair("value_template", "{{value_json." + field + "}}") + more + "}";
}
