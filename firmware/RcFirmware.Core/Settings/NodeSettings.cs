using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Settings;

/// <summary>Everything one <see cref="Node"/> needs to know.</summary>
public sealed class NodeSettings
{
    public const int MaxId = 255;
    public const int KeyBytes = 32;

    internal const string Keys = "network node-id node-name key";

    public NodeSettings(SettingsFile file)
        : this(file, new DetectionSettings(file))
    {
    }

    /// <summary>For many nodes that share their detection settings, or for a t(x) of your own.</summary>
    public NodeSettings(SettingsFile file, DetectionSettings detection)
    {
        Id = file.Whole("node-id", 0, 1, MaxId);
        if (Id == 0)
        {
            throw file.Error("node-id", "is missing: give each node its own, from 1 to 255");
        }

        Network = ReadName(file, "network", "default");
        Name = ReadName(file, "node-name", "node-" + Id.ToString());
        Key = ReadKey(file);
        Detection = detection;
        Sensors = ReadSensors(file, detection);
        Sensor = Sensors[0];
        Limits = Limit.Read(file, detection.Task, Sensors);
    }

    /// <summary>A running node's identity, with other settings for detection and the sensor.</summary>
    internal NodeSettings(NodeSettings running, NodeSettings revised)
    {
        Id = running.Id;
        Network = running.Network;
        Name = running.Name;
        Key = running.Key;
        Detection = revised.Detection;
        Sensors = revised.Sensors;
        Sensor = revised.Sensor;
        Limits = revised.Limits;
    }

    public readonly string Network;

    public readonly int Id;

    public readonly string Name;

    /// <summary>The network key, or null where <c>key = none</c> turned authentication off.</summary>
    public readonly byte[]? Key;

    public readonly DetectionSettings Detection;

    /// <summary>The first of <see cref="Sensors"/>.</summary>
    public readonly SensorSettings Sensor;

    /// <summary>One for each quantity that is detected on.</summary>
    public readonly SensorSettings[] Sensors;

    /// <summary>This node's own, for all its quantities.</summary>
    public readonly Limit[] Limits;

    // Where there is one quantity, it is the node's own affair which.
    private static SensorSettings[] ReadSensors(SettingsFile file, DetectionSettings detection)
    {
        var sensors = new SensorSettings[detection.ByQuantity.Length];
        for (int i = 0; i < sensors.Length; i++)
        {
            DetectionSettings own = detection.ByQuantity[i];
            Quantity quantity = sensors.Length == 1 ? Quantities.In(file)[0] : own.Quantity;
            sensors[i] = new SensorSettings(file.For(quantity), own, quantity);
        }

        return sensors;
    }

    private static string ReadName(SettingsFile file, string key, string otherwise)
    {
        string name = file.Text(key) ?? otherwise;
        return name.Length > 0 && name.Length <= 200 ? name : throw file.Error(key, "must have 1 to 200 characters");
    }

    private static byte[]? ReadKey(SettingsFile file)
    {
        string hex = (file.Text("key") ?? "").ToLower();
        if (hex == "none")
        {
            return null;
        }

        byte[] digits = Utf8.Encode(hex);
        byte[] key = new byte[KeyBytes];
        for (int i = 0; i < 2 * KeyBytes; i++)
        {
            int digit = digits.Length == 2 * KeyBytes ? "0123456789abcdef".IndexOf((char)digits[i]) : -1;
            if (digit < 0)
            {
                throw file.Error(
                    "key", "must be 64 hex digits (rcnet provision makes one), or 'none' to run unauthenticated");
            }

            key[i / 2] = (byte)((key[i / 2] << 4) | digit);
        }

        return key;
    }
}
