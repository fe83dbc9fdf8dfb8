using System.Text.RegularExpressions;
using RcFirmware.Desktop.Messages;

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

    /// <summary>The levels that may tell one sensor from another.</summary>
    public static List<string> Levels(string topic) =>
        [.. topic.Split('/').Where(level => !Boilerplate.Contains(level))];

    /// <summary>
    /// The levels that a filter for these topics would spell out, and that are therefore no part of a sensor's name.
    /// </summary>
    public static string[] CommonLevels(IEnumerable<string> topics)
    {
        string[][] others = [.. topics.Where(topic => !KnownLayout().IsMatch(topic)).Select(topic => topic.Split('/'))];
        if (others.Length == 0)
        {
            return [];
        }

        // A lone sensor shares every level with itself, and keeps the last that could be a name.
        string[] common = [.. others[0].Where(level => others.All(other => other.Contains(level)))];
        bool eachHasAName = others.All(levels => levels.Except(common).Any(CouldBeAName));
        return eachHasAName ? common : [.. common.Except(common.Where(CouldBeAName).TakeLast(1))];
    }

    private static bool CouldBeAName(string level) =>
        !Boilerplate.Contains(level) && !Framing().IsMatch(level)
        && MeasureName.Of(level) is not { Qualifiers: [] or ["0"] or ["air"] };

    // The bridge names these alike under any filter. Home Assistant's statestream only looks like ESPHome.
    [GeneratedRegex("^(zigbee2mqtt|tele)/|^(?!(ha|hass|homeassistant|statestream)[/_-])[^/]+/sensor/[^/]+/state$")]
    private static partial Regex KnownLayout();

    [GeneratedRegex(@"^(events|rpc|data|up|telemetry|sensor_multilevel|endpoint_0)$")]
    private static partial Regex Framing();

    [GeneratedRegex(
        """
        ^(\$SYS|cmnd|tasmota/discovery|esphome/discover|rcnet-gossip|rcnet-settings|rcnet-bridge|zigbee2mqtt/bridge)/
        | /(set|get|config|debug|command)$ | ^(tele|stat)/.*/(STATE|INFO\d|RESULT)$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Service();
}
