using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Goals;

/// <summary>Tells the keys that are fitted to readings, or to a goal, from those that describe the site.</summary>
public static class FittedKeys
{
    // A calibration file repeats these, but they are the user's choice.
    private static readonly string[] Chosen = ["slot", "task", "model", "direction", "rule", "alarm-hold"];

    private static readonly string[] DescribeSite = [.. Chosen, "quantity", "min-reading", "max-reading", "max-jump"];

    private static readonly string[] Fitted =
    [
        .. BoardSettings.CalibratedKeys.Split(' ').Except(Chosen),
        "drift", "leap", "rise-factor", "fall-factor", "lone-shift", "lone-rise-factor", "lone-fall-factor",
        "threshold-per-node",
    ];

    public static bool Contains(string key) => Fitted.Contains(key);

    public static SettingsFile Without(SettingsFile settings) =>
        SettingsFile.Of([.. settings.ToArray().Where(setting => !Contains(setting.Key))]);

    /// <summary>What a new calibration starts from. With any more, an old choice would stick.</summary>
    public static SettingsFile ToCalibrate(SettingsFile settings) =>
        SettingsFile.Of([.. settings.ToArray().Where(setting => DescribeSite.Contains(setting.Key))]);

    /// <summary>Whether nodes with these settings can raise an alarm for a change.</summary>
    public static bool HasThreshold(SettingsFile settings) =>
        settings.ToArray().Any(setting => setting.Key is "threshold" or "lone-threshold");
}
