using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>Describes a node to Home Assistant as one device, in its abbreviated keys.</summary>
internal static class Discovery
{
    /// <summary>By <see cref="Quantity"/>. They are Home Assistant's device classes too.</summary>
    public const string Quantities = "- temperature pressure humidity";

    public static string Describe(NodeSettings node, Topics topics)
    {
        string id = topics.ClientId;
        int quantity = (int)node.Sensor.Quantity;
        string measured = ",\"stat_cla\":\"measurement\"";
        string physical = quantity == 0 ? measured
            : measured + Pair("dev_cla", Text.Word(Quantities, quantity)) + Pair("unit_of_meas", Text.Word("- °C hPa %", quantity));
        return "{\"dev\":{\"ids\":" + Text.Quoted(id) + Pair("name", node.Name) + "},\"o\":{\"name\":\"RcFirmware\"}"
            + Pair("stat_t", topics.Root + "state") + Pair("avty_t", topics.Status) + ",\"cmps\":{"
            + Entity(id, "binary_sensor", "alarm", "Alarm", Pair("dev_cla", "problem") + Pair("pl_on", "True") + Pair("pl_off", "False")) + ","
            + Entity(id, "sensor", "reading", "Reading", physical) + ","
            + (node.Detection.Task == NodeTask.Estimate
                ? Entity(id, "sensor", "estimate", "Estimate", physical)
                : Entity(id, "sensor", "statistic", "Statistic", measured)) + ","
            + Entity(id, "sensor", "liveNodes", "Live nodes", measured) + ","
            + Entity(id, "sensor", "health", "Health", "") + "}}";
    }

    private static string Pair(string name, string text) => Payloads.Field(name, Text.Quoted(text));

    private static string Entity(string id, string platform, string field, string name, string more) =>
        Text.Quoted(field) + ":{\"p\":" + Text.Quoted(platform) + Pair("name", name) + Pair("uniq_id", id + "-" + field)
        + Pair("val_tpl", "{{value_json." + field + "}}") + more + "}";
}
