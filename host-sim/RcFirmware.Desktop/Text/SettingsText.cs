using System.Globalization;
using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Text;

/// <summary>The desktop's side of settings files: loading them, and writing lines that read back the same.</summary>
public static class SettingsText
{
    public static SettingsFile Load(string path) => SettingsFile.Parse(TextFile.ReadAllText(path), path);

    public static string Line(string key, string value, string? node = null) =>
        $"{key}{(node is null ? "" : "." + Quote(node))} = {Quote(value)}";

    public static string Lines(IEnumerable<Setting> settings) =>
        string.Concat(settings.Select(setting => Line(setting.Key, setting.Value, setting.Node) + "\n"));

    /// <summary>Six significant digits, which is finer than any calibration.</summary>
    public static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    public static SettingsFile With(this SettingsFile settings, string key, double value) =>
        settings.With(key, value.ToString("G15", CultureInfo.InvariantCulture));

    /// <summary>A copy that has this value unless the key was already set.</summary>
    public static SettingsFile WithDefault(this SettingsFile settings, string key, string value) =>
        settings.Text(key) is null ? settings.With(key, value) : settings;

    /// <summary>Whether a file of these settings must be readable by its owner alone.</summary>
    public static bool HoldsSecret(this SettingsFile settings) =>
        settings.ToArray()
            .Any(setting => setting.Key == "key" || setting.Key.EndsWith("password", StringComparison.Ordinal));

    private static string Quote(string text)
    {
        if (text.Any(c => c is '\n' or '\r'))
        {
            throw new Core.InputException("A setting or a node's name cannot hold a line break.");
        }

        bool plain = text.Length > 0 && text.Trim() == text && !text.Any(c => c is '"' or '#' or '=' or '\uFEFF');
        return plain ? text : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
