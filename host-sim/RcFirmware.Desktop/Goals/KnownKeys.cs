using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Goals;

/// <summary>A board refuses all of a revision that has one key which its firmware does not know.</summary>
public static class KnownKeys
{
    /// <summary>The level of the first release, whose nodes do not report one.</summary>
    public const int FirstLevel = 1;

    /// <summary>Without the newer keys that calibration adds. Nodes are then less sensitive, and no worse.</summary>
    public static SettingsFile Within(int level, SettingsFile settings) => SettingsFile.Of(
        [.. settings.ToArray().Where(setting => !IsBeyond(level, setting) || !IsCalibrated(setting.Key))]);

    /// <summary>The keys of the settings that firmware of that level does not know.</summary>
    public static string[] Beyond(int level, SettingsFile settings) =>
        [.. settings.ToArray().Where(setting => IsBeyond(level, setting)).Select(setting => setting.Key).Distinct()];

    private static bool IsCalibrated(string key) => FittedKeys.Contains(key) || key == "error-value";

    private static bool IsBeyond(int level, Setting setting) => SettingKeys.LevelOf(setting.Key) > level;
}
