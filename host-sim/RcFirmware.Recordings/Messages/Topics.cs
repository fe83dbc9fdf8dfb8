using System.Text.RegularExpressions;

namespace RcFirmware.Recordings.Messages;

/// <summary>
/// What a topic says about whose message it is, in the habits of Zigbee2MQTT, ESPHome, Tasmota and our own nodes.
/// </summary>
internal static partial class Topics
{
    private static readonly HashSet<string> Boilerplate = new(
        [
            "", "tele", "stat", "sensor", "sensors", "state", "status", "availability", "lwt", "zigbee2mqtt", "json",
            "value",
        ],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>Commands, discovery, logs and the like, whose numbers are no readings.</summary>
    public static bool IsService(string topic) => Service().IsMatch(topic);

    public static bool ReportsOnChange(string topic) => topic.StartsWith("zigbee2mqtt/", StringComparison.Ordinal);

    /// <summary>The levels that may tell one sensor from another.</summary>
    public static List<string> Levels(string topic) =>
        [.. topic.Split('/').Where(level => !Boilerplate.Contains(level))];

    /// <summary>
    /// For a bare number, the topic names the quantity too. Null if it names none that boards measure.
    /// </summary>
    /// <param name="levels">Loses the quantity.</param>
    public static string? TakeQuantity(List<string> levels)
    {
        int index = levels.FindLastIndex(level => QuantityNames.MentionedIn(level) is not null);
        if (index < 0)
        {
            return null;
        }

        string quantity = QuantityNames.MentionedIn(levels[index])!;
        levels[index] = QuantityNames.Without(levels[index], quantity) ?? "";
        levels.Remove("");
        return quantity;
    }

    [GeneratedRegex(
        """
        ^(\$SYS|cmnd|tasmota/discovery|esphome/discover|rcnet-gossip|rcnet-settings|zigbee2mqtt/bridge)/
        | /(set|get|config|debug|command)$ | ^(tele|stat)/.*/(STATE|INFO\d|RESULT)$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Service();
}
