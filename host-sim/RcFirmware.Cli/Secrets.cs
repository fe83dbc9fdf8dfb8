using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Cli;

/// <summary>
/// The environment's variables, which keep secrets out of a shell's history and the list of processes.
/// </summary>
internal static class Secrets
{
    public const string AccessToken = "RCNET_ACCESS_TOKEN";
    public const string BrokerPassword = "RCNET_BROKER_PASSWORD";
    public const string WifiPassword = "RCNET_WIFI_PASSWORD";

    /// <summary>Null if the variable is unset or empty.</summary>
    public static string? Read(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null;

    /// <summary>Completes settings that name a broker's user and no password.</summary>
    public static SettingsFile WithBrokerPassword(this SettingsFile settings) =>
        settings.Text("broker-user") is not null && Read(BrokerPassword) is { } password
            ? settings.WithDefault("broker-password", password)
            : settings;
}
