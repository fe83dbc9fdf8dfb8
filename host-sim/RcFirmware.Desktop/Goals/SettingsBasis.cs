using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Desktop.Goals;

/// <summary>Where a threshold came from.</summary>
public enum SettingsOrigin
{
    /// <summary>The file does not say. An earlier release wrote it, or a person did.</summary>
    Unknown,
    Goal,
    Survey,
    Learning,
}

/// <summary>
/// What a threshold was chosen for. It is kept in comment lines of the settings file, which boards pass over.
/// </summary>
/// <param name="Assumed">The values in force, defaults included, of the keys on which the threshold depends.</param>
/// <param name="Nodes">Empty if it is for any nodes.</param>
public sealed record SettingsBasis(
    SettingsOrigin Origin, IReadOnlyDictionary<string, string> Assumed, IReadOnlyList<string> Nodes)
{
    // The 1 is the version of these lines.
    private const string Prefix = "#basis-1 ";
    private const string Threshold = "threshold";

    public Goal? Goal { get; init; }

    public TimeSpan? FalseAlarmEvery { get; init; }

    public static SettingsBasis Of(SettingsOrigin origin, SettingsFile settings, IEnumerable<string> nodes) =>
        new(origin, Assumptions.Of(settings), [.. nodes]);

    /// <summary>Null if the file has no threshold, or too little beside it to be a calibration.</summary>
    public static SettingsBasis? Load(string path) => Read(TextFile.ReadAllText(path), path);

    /// <inheritdoc cref="Load"/>
    public static SettingsBasis? Read(string text, string source)
    {
        var settings = SettingsFile.Parse(text, source);

        // Whoever sets the threshold by hand has chosen it for the file as it then stands.
        return Written(text) is { } written && written.Assumed.GetValueOrDefault(Threshold) == settings.Text(Threshold)
            ? written
            : Implied(settings);
    }

    /// <summary>A file that says nothing is taken to be as it was calibrated.</summary>
    public static SettingsBasis? Implied(SettingsFile settings)
    {
        if (!FittedKeys.HasThreshold(settings) || (settings.Text("slot") ?? settings.Text("sigma")) is null)
        {
            return null;
        }

        IEnumerable<string?> nodes =
            settings.ToArray().Where(setting => setting.Key == "sigma").Select(setting => setting.Node);
        return Of(SettingsOrigin.Unknown, settings, nodes.OfType<string>().Distinct());
    }

    /// <summary>With one more assumption, unless it has its own for that key.</summary>
    public SettingsBasis Assuming(Setting setting) => Assumed.ContainsKey(setting.Key)
        ? this
        : this with { Assumed = new Dictionary<string, string>(Assumed) { [setting.Key] = setting.Value } };

    public string Lines()
    {
        IEnumerable<(string Name, string? Value)> all =
        [
            ("origin", Origin.ToString().ToLowerInvariant()),
            ("smallest-change", Goal?.SmallestChange),
            ("over", Goal is null ? null : Durations.Write(Goal.Over)),
            ("false-alarm-every", FalseAlarmEvery is { } every ? Durations.Write(every) : null),
            .. Assumed.Select(pair => ($"assumes-{pair.Key}", (string?)pair.Value)),
            .. Nodes.Select(node => ("node", (string?)node)),
        ];
        return "# What the threshold was chosen for. rcnet reads these lines, and says when that no longer holds.\n"
            + string.Concat(all.Where(line => line.Value is not null)
                .Select(line => $"{Prefix}{line.Name} {line.Value}\n"));
    }

    /// <summary>The keys for which the settings have other values than were assumed.</summary>
    public string[] ChangedIn(SettingsFile settings)
    {
        Dictionary<string, string> now = Assumptions.Of(settings);
        return Assumed.GetValueOrDefault(Threshold) == settings.Text(Threshold)
            ? [.. Assumed.Keys.Where(key => Assumptions.Breaks(key, Assumed[key], now))]
            : [];
    }

    /// <summary>Says how the settings differ from what was assumed, and what to do. Null if they do not.</summary>
    public string? Mismatch(SettingsFile settings)
    {
        string[] keys = ChangedIn(settings);
        if (keys.Length == 0)
        {
            return null;
        }

        string advice = Origin == SettingsOrigin.Goal && Goal is not null
            ? $"Give {string.Join(' ', Goal.Flags)} again"
            : "Calibrate again with these settings";
        return $"The threshold was chosen for {Values(Assumed)}, "
            + $"but the settings now have {Values(Assumptions.Of(settings))}. "
            + $"So there may be more false alarms, or missed changes. {advice}, or undo that.";

        string Values(IReadOnlyDictionary<string, string> values) =>
            string.Join(" and ", keys.Select(key => $"{key} = {values[key]}"));
    }

    private static SettingsBasis? Written(string text)
    {
        const string Assumes = "assumes-";
        ILookup<string, string> lines = text.Split('\n')
            .Where(line => line.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(line => line[Prefix.Length..].TrimEnd('\r').Split(' ', 2))
            .Where(parts => parts.Length == 2)
            .ToLookup(parts => parts[0], parts => parts[1]);
        if (!Enum.TryParse(lines["origin"].FirstOrDefault(), ignoreCase: true, out SettingsOrigin origin))
        {
            return null;
        }

        Dictionary<string, string> assumed = lines
            .Where(line => line.Key.StartsWith(Assumes, StringComparison.Ordinal))
            .ToDictionary(line => line.Key[Assumes.Length..], line => line.First());
        return new SettingsBasis(origin, assumed, [.. lines["node"]])
        {
            Goal = lines["smallest-change"].FirstOrDefault() is { } size ? new(size, Time("over") ?? default) : null,
            FalseAlarmEvery = Time("false-alarm-every"),
        };

        TimeSpan? Time(string name) => lines[name].Select(Durations.Parse).FirstOrDefault();
    }
}
