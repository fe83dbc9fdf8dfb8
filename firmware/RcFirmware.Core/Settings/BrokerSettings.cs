namespace RcFirmware.Core.Settings;

/// <summary>The MQTT broker that a node reports to, and what it reports.</summary>
public sealed class BrokerSettings
{
    internal const string Keys =
        "broker broker-user broker-password broker-tls broker-ca state-every home-assistant home-assistant-prefix";

    public readonly string Host;

    public readonly int Port;

    public readonly string? User;

    public readonly string? Password;

    public readonly bool Tls;

    /// <summary>The path of a PEM file with the authority that signed the broker's certificate.</summary>
    public readonly string? CaFile;

    public readonly int StateEveryMs;

    /// <summary>Home Assistant's discovery prefix, or null where the node does not announce itself.</summary>
    public readonly string? DiscoveryPrefix;

    internal BrokerSettings(SettingsFile file, string address)
    {
        User = file.Text("broker-user");
        Password = file.Text("broker-password");
        if (User is null && Password is not null)
        {
            throw file.Error("broker-password", "needs a broker-user");
        }

        // An authority with TLS off would send the password in the clear to someone who thinks it safe.
        CaFile = file.Text("broker-ca");
        Tls = file.Switch("broker-tls", false) || CaFile is not null;

        string[] parts = address.Split(':');
        Host = parts[0];
        int usualPort = Tls ? 8883 : 1883;
        Port = parts.Length > 1 ? StationSettings.Whole(parts[1], ushort.MaxValue) : usualPort;
        if (Host.Length == 0 || Port <= 0 || parts.Length > 2)
        {
            throw file.Error("broker", "must be HOST or HOST:PORT");
        }

        StateEveryMs = (int)file.DurationMs("state-every", 5000, 100, 864e5);
        if (file.Switch("home-assistant", false))
        {
            DiscoveryPrefix = file.Text("home-assistant-prefix") ?? "homeassistant";
        }

        if (DiscoveryPrefix is not null && DiscoveryPrefix.Split('+', '#').Length > 1)
        {
            throw file.Error("home-assistant-prefix", "must hold no + or #");
        }
    }

    /// <summary>A running node's broker, with other settings for what it reports.</summary>
    internal BrokerSettings(BrokerSettings running, BrokerSettings revised)
    {
        Host = running.Host;
        Port = running.Port;
        User = running.User;
        Password = running.Password;
        Tls = running.Tls;
        CaFile = running.CaFile;
        StateEveryMs = revised.StateEveryMs;
        DiscoveryPrefix = revised.DiscoveryPrefix;
    }
}
