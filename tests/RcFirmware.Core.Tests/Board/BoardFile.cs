using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Board;

internal static class BoardFile
{
    /// <summary>The least that a board accepts, overridden by these lines.</summary>
    public static SettingsFile Parse(string lines = "") =>
        SettingsFile.Parse(lines, "test").ToArray().Aggregate(
            SettingsFile.Parse("node-id = 1\nkey = none\nquantity = pressure\nthreshold = 16\nshift = 2", "test"),
            (file, setting) => file.With(setting.Key, setting.Value));
}
