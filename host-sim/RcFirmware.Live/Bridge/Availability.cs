using System.Text.Json;

namespace RcFirmware.Live.Bridge;

/// <summary>Where sensors and their gateways say that they are online or offline, and how.</summary>
internal static class Availability
{
    /// <summary>
    /// The topics that speak for a sensor's topic. Given a filter, it gives the filters that cover them.
    /// </summary>
    public static IEnumerable<string> TopicsOf(string topic)
    {
        string[] levels = topic.Split('/');
        List<string[]> found = [];

        // Zigbee2MQTT: the gateway's own, then the device's.
        // Set to publish each value apart, it adds a level to the device's topic.
        for (int length = 1; length < levels.Length; length++)
        {
            found.Add([.. levels[..length], "bridge", "state"]);
        }

        found.Add([.. levels, "availability"]);
        found.Add([.. levels[..^1], "availability"]);

        // Tasmota: tele/hall/LWT for tele/hall/SENSOR, and for the tele/hall/5ADF/SENSOR of a Zigbee device behind it.
        found.Add([.. levels[..^1], "LWT"]);
        if (levels is [_, _, .., _, "SENSOR" or "+"])
        {
            found.Add([.. levels[..^2], "LWT"]);
        }

        // ESPHome: hall/status for hall/sensor/temperature/state. Others put it beside the reading.
        bool espHome = levels is [_, .., "sensor" or "+", _, "state" or "+"];
        found.Add([.. levels[..^(espHome ? 3 : 1)], "status"]);
        return found.Where(each => each.Length > 1 && !each.Contains("#"))
            .Select(each => string.Join('/', each))
            .Distinct();
    }

    public static bool IsTopic(string topic) =>
        topic.Split('/') is [.., "availability" or "LWT" or "status"] or [.., "bridge", "state"];

    /// <summary>
    /// Null if the message says neither. An empty one clears what was retained, and so counts as online.
    /// </summary>
    public static bool? IsOnline(string payload) => (StateIn(payload) ?? payload).Trim().ToLowerInvariant() switch
    {
        "online" or "" => true,
        "offline" => false,
        _ => null,
    };

    // Newer versions of Zigbee2MQTT wrap the word in JSON.
    private static string? StateIn(string payload)
    {
        try
        {
            return payload.StartsWith('{')
                ? JsonSerializer.Deserialize<Wrapped>(payload, JsonSerializerOptions.Web)?.State
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Wrapped(string? State);
}
