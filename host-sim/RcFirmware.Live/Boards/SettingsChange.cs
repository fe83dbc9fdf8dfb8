using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;

namespace RcFirmware.Live.Boards;

/// <param name="Node">Null for the value that all nodes share.</param>
/// <param name="From">Null where the key is not set.</param>
internal sealed record KeyChange(string Key, string? Node, string? From, string? To);

/// <summary>What going from one revision to another would change.</summary>
/// <param name="Stops">Says which changes would no longer raise an alarm. Null if all still would.</param>
internal sealed record SettingsChange(IReadOnlyList<KeyChange> Keys, string? Stops)
{
    public static SettingsChange Between(SettingsFile from, SettingsFile to)
    {
        Dictionary<(string Key, string? Node), string> before = ValuesOf(from);
        Dictionary<(string Key, string? Node), string> after = ValuesOf(to);
        IEnumerable<KeyChange> keys = before.Keys.Union(after.Keys)
            .Select(id => new KeyChange(id.Key, id.Node, before.GetValueOrDefault(id), after.GetValueOrDefault(id)))
            .Where(change => change.From != change.To)
            .OrderBy(change => change.Node is not null);
        return new SettingsChange([.. keys], WhatStops(from, to));
    }

    private static Dictionary<(string Key, string? Node), string> ValuesOf(SettingsFile settings) => settings.ToArray()
        .Where(SiteSettings.IsChangeable)
        .DistinctBy(setting => (setting.Key, setting.Node))
        .ToDictionary(setting => (setting.Key, setting.Node), setting => setting.Value);

    private static string? WhatStops(SettingsFile from, SettingsFile to)
    {
        string[] kept = [.. Watched(to)];
        string[] lost = [.. Watched(from).Except(kept)];
        return (lost, kept) switch
        {
            ([], _) => null,
            (_, []) => "With these settings detection stops: nothing will raise an alarm.",
            _ => $"With these settings no alarm is raised for {string.Join(", or ", lost)}.",
        };
    }

    private static IEnumerable<string> Watched(SettingsFile settings)
    {
        foreach (Quantity quantity in Quantities.In(settings))
        {
            SettingsFile own = settings.For(quantity);
            string name = quantity == Quantity.Other ? "the reading" : Quantities.NameOf(quantity);
            string? direction = own.Text("direction")?.ToLowerInvariant();
            if (FittedKeys.HasThreshold(own) && direction != "down")
            {
                yield return $"a rise in {name}";
            }

            if (FittedKeys.HasThreshold(own) && direction != "up")
            {
                yield return $"a fall in {name}";
            }

            foreach (Setting limit in own.ToArray().Where(each => Limit.IsKey(each.Key) && each.Value != "none"))
            {
                string side = limit.Key == Limit.AboveKey ? "upper" : "lower";
                yield return $"passing the {side} limit of {name}{(limit.Node is null ? "" : $" at {limit.Node}")}";
            }
        }
    }
}
