using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Desktop.Goals;

/// <summary>
/// The keys on which a threshold depends, with their values as nodes take them. So 1s equals 1000ms, and a key
/// that is left out equals its default.
/// </summary>
internal static class Assumptions
{
    private static readonly (string Key, Func<DetectionSettings, SensorSettings, object> Value)[] Keys =
    [
        ("slot", (detection, _) => Durations.Write(TimeSpan.FromMilliseconds(detection.SlotMs))),
        ("rule", (detection, _) => detection.Rule),
        ("exchange-rate", (detection, _) => detection.ExchangeRate),
        ("settling", (detection, _) => detection.Settling),
        ("statistic", (detection, _) => detection.Statistic),
        ("model", (detection, _) => detection.Model),
        ("evidence", (detection, _) => detection.Evidence),
        ("direction", (detection, _) => detection.Direction),
        ("shift", (detection, _) => detection.Shift),
        ("sigma", (_, sensor) => sensor.Sigma),
        ("baseline", (_, sensor) => sensor.BaselineSlots),
        ("drift", (_, sensor) => sensor.DriftSlots),
        ("clip", (_, sensor) => sensor.Clip),
    ];

    public static Dictionary<string, string> Of(SettingsFile settings)
    {
        Dictionary<string, string> values = [];
        foreach (string key in (string[])["threshold", "oversampling"])
        {
            if (settings.Text(key) is { } value)
            {
                values[key] = value;
            }
        }

        if (NodeOf(settings) is { } node)
        {
            foreach ((string key, Func<DetectionSettings, SensorSettings, object> value) in Keys)
            {
                IEnumerable<string> each = node.Detection.ByQuantity.Zip(node.Sensors, value).Select(Text);
                values[key] = string.Join(',', each.Distinct());
            }
        }

        return values;
    }

    /// <summary>Watching one direction of the two that were calibrated adds no false alarm.</summary>
    public static bool Breaks(string key, string assumed, Dictionary<string, string> now) =>
        now.TryGetValue(key, out string? value) && value != assumed && (key, assumed) is not ("direction", "both");

    private static string Text(object value) =>
        value is double number ? SettingsText.Number(number) : $"{value}".ToLowerInvariant();

    private static NodeSettings? NodeOf(SettingsFile settings)
    {
        try
        {
            Setting[] common = [.. settings.ToArray().Where(setting => setting.Node is null)];
            return StandInNode.SettingsOf(SettingsFile.Of(common));
        }
        catch (InputException)
        {
            // Flags may yet complete the file. If they do not, the command that runs it says what is wrong.
            return null;
        }
    }
}
