using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop;

/// <summary>Reads settings as a node would, where there is no node to give them an id and a key.</summary>
public static class StandInNode
{
    /// <param name="name">The node whose own values apply, if any.</param>
    public static NodeSettings SettingsOf(SettingsFile settings, string? name = null) =>
        new((name is null ? settings : settings.With("node-name", name)).With("node-id", "1").With("key", "none"));
}
