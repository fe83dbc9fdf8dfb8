using System;
using System.Collections;

namespace RcFirmware.Core.Settings;

/// <summary>
/// The settings of a network, as text: <c>key = value</c> lines and <c>#</c> comments.
/// It is immutable. Each getter checks its value, and names the place of a bad one.
/// </summary>
public sealed class SettingsFile
{
    /// <summary>The newest value of the <c>format</c> key that this release reads.</summary>
    public const int Format = 1;

    private const int MaxLineLength = 4096;
    private const int MaxSettings = 2048;

    private readonly ArrayList _settings;
    private readonly string _source;

    private SettingsFile(ArrayList settings, string source)
    {
        _settings = settings;
        _source = source;
    }

    public static SettingsFile Empty { get; } = new([], "settings");

    /// <param name="source">What to call the text in messages, such as its path.</param>
    public static SettingsFile Parse(string text, string source)
    {
        var file = new SettingsFile([], source);
        string[] lines = text.Split('\n');
        for (int i = 0; i < lines.Length; i++)
        {
            string place = source + " line " + (i + 1).ToString();
            if (lines[i].Length > MaxLineLength || file._settings.Count == MaxSettings)
            {
                throw new InputException(place + ": over the limit of 4096 characters a line or 2048 settings.");
            }

            if (new SettingLine(lines[i], place).Parse() is { } setting)
            {
                file.Add(setting);
            }
        }

        return file;
    }

    /// <summary>
    /// Settings that were read before, or are chosen from several files. Of two for one key and node, the first counts.
    /// </summary>
    public static SettingsFile Of(Setting[] settings)
    {
        var file = new SettingsFile([], "settings");
        foreach (Setting setting in settings)
        {
            file._settings.Add(setting);
        }

        return file;
    }

    public Setting[] ToArray() => (Setting[])_settings.ToArray(typeof(Setting));

    /// <summary>A copy with one key overridden for every node, as the flag of its name does.</summary>
    public SettingsFile With(string key, string value)
    {
        string place = "--" + key;
        ArrayList settings = [];
        foreach (Setting setting in _settings)
        {
            if (setting.Key != key)
            {
                settings.Add(setting);
            }
        }

        settings.Add(new Setting(SettingKeys.Resolve(key, place), null, value, place));
        return new SettingsFile(settings, _source);
    }

    /// <summary>The settings as they apply to one of the <see cref="Quantities"/> that they list.</summary>
    public SettingsFile For(Quantity quantity)
    {
        ArrayList settings = [];
        foreach (Setting setting in _settings)
        {
            if (Quantities.Narrow(setting, quantity) is { } narrowed)
            {
                settings.Add(narrowed);
            }
        }

        return new SettingsFile(settings, _source);
    }

    /// <summary>The value for the node that <c>node-name</c> names, else the common one, else null.</summary>
    public string? Text(string key) => Find(key)?.Value;

    public double Number(string key, double otherwise, double least, double most) =>
        Text(key) is { } text ? InRange(key, Literal.Number(text), least, most, "a number") : otherwise;

    public int Whole(string key, int otherwise, int least, int most)
    {
        double value = Number(key, otherwise, least, most);
        return value == (int)value ? (int)value : throw Error(key, "must be a whole number");
    }

    public double DurationMs(string key, double otherwise, double leastMs, double mostMs) =>
        Text(key) is { } text
            ? InRange(key, Literal.DurationMs(text), leastMs, mostMs, "a duration, such as 4s or 24h, of milliseconds")
            : otherwise;

    /// <summary>The position of the value among <paramref name="choices"/>, which are parted by <c>|</c>.</summary>
    public int Choice(string key, int otherwise, string choices)
    {
        int position = Text(key) is { } text ? Array.IndexOf(choices.Split('|'), text.ToLower()) : otherwise;
        return position >= 0 ? position : throw Error(key, "must be one of " + choices);
    }

    public bool Switch(string key, bool otherwise) => Text(key)?.ToLower() switch
    {
        null => otherwise,
        "on" or "true" or "yes" or "1" => true,
        "off" or "false" or "no" or "0" => false,
        _ => throw Error(key, "must be one of off|on|false|true|no|yes|0|1"),
    };

    /// <summary>An error about a key, placed where the key was written.</summary>
    public InputException Error(string key, string cause) =>
        new((Find(key)?.Place ?? _source) + ": " + key + " " + cause + ".");

    /// <summary>Whether the value in force was set for the node by name.</summary>
    internal bool IsSetForNode(string key) => Find(key)?.Node is not null;

    private static string Show(double limit) =>
        limit is > 0 and < 1 ? "1/" + ((long)((1 / limit) + 0.5)).ToString() : ((long)limit).ToString();

    private double InRange(string key, double value, double least, double most, string kind)
    {
        if (double.IsNaN(value) || value < least || value > most)
        {
            throw Error(
                key, "must be " + kind + " from " + Show(least) + " to " + Show(most) + ", not '" + Text(key) + "'");
        }

        return value;
    }

    private void Add(Setting setting)
    {
        if (Find(setting.Key, setting.Node) is { } earlier && earlier.Value != setting.Value)
        {
            throw new InputException(
                setting.Place + ": " + setting.Key + " was set otherwise at " + earlier.Place + ".");
        }

        _settings.Add(setting);
        if (setting.Key == "format" && Whole("format", Format, 1, int.MaxValue) > Format)
        {
            throw Error("format", "is newer than this release reads");
        }
    }

    private Setting? Find(string key) => Find(key, Find("node-name", null)?.Value) ?? Find(key, null);

    private Setting? Find(string key, string? node)
    {
        for (int i = 0; i < _settings.Count; i++)
        {
            if (_settings[i] is Setting setting && setting.Key == key && setting.Node == node)
            {
                return setting;
            }
        }

        return null;
    }
}
