using System.Text.RegularExpressions;

namespace RcFirmware.Desktop.Messages;

/// <summary>What, in a message, tells one sensor from another.</summary>
internal enum IdentityKind
{
    /// <summary>Nothing but the topic, and the sensor's place in the message.</summary>
    Position,

    /// <summary>The key that the user chose.</summary>
    Chosen,

    /// <summary>A radio sensor's own address or name. A gateway passes on the reports of any number of them.</summary>
    Relayed,

    /// <summary>A wired probe's serial number. Its device lists all its probes in each message.</summary>
    Probe,

    /// <summary>An id at the top of the message. The topic may be this sensor's alone, or shared.</summary>
    Sender,
}

/// <param name="Key">The same in all of one sensor's messages.</param>
/// <param name="Names">What to call it, the best first.</param>
internal sealed partial record Identity(IdentityKind Kind, string Key, params IReadOnlyList<string> Names)
{
    // The likelier stand first.
    private static readonly string[] SenderKeys =
    [
        "entityid", "node", "nodeid", "nodename", "sensorid", "deviceid", "mac", "serial", "serialno", "serialnumber",
        "deveui", "id", "address", "sensorname", "devicename", "device", "sensor", "name", "room", "location",
    ];

    /// <summary>What release 0.2 may have called it.</summary>
    public string? FormerName { get; init; }

    /// <summary>Where a gateway reaches it. The same address under another name is a sensor renamed.</summary>
    public string? Address { get; init; }

    /// <summary>Its key is "id", which in some messages only numbers them.</summary>
    public bool MayBeACount { get; init; }

    /// <summary>The key and the value of an id that is the same through every gateway.</summary>
    public (string Field, string Value)? Hardware { get; init; }

    public static Identity ByPosition(Device device, string part) =>
        new(IdentityKind.Position, $"{device.Origin}\n{part}");

    public static Identity Of(JsonPayload payload, Measurement measurement, Device device, string? nodeField)
    {
        if (nodeField is not null && payload.At(measurement.Group, nodeField) is { } chosen)
        {
            string name = Accents.Compose(chosen);
            return new(IdentityKind.Chosen, $"chosen\n{name}", name);
        }

        return Zigbee(payload, measurement.Group, device)
            ?? (measurement.Group.Length > 0 ? Nested(payload, measurement, device) : Top(payload, device))
            ?? ByPosition(device, measurement.Part);
    }

    // Tasmota as a Zigbee gateway. A device that joins again has a new address, and keeps its name.
    private static Identity? Zigbee(JsonPayload payload, string group, Device device)
    {
        string? listedAs = group.Split('.') is ["ZbReceived", var key] ? key : null;
        string? address = payload.Text(group, "device") is ['0', 'x', ..] stated ? stated : listedAs;
        if (address is null)
        {
            return null;
        }

        string gateway = string.Join('/', device.Origin.Split('/').Take(2));
        string name = Accents.Compose(payload.Text(group, "name") ?? listedAs ?? address);
        return new(IdentityKind.Relayed, $"{gateway}\n{name}", name, $"{device.Origin}/{group}")
        {
            Address = $"{gateway}\n{address}",
            FormerName = listedAs is null ? device.Name : null,
        };
    }

    private static Identity? Nested(JsonPayload payload, Measurement measurement, Device device)
    {
        string part = measurement.Part;
        string? mac = payload.Text(measurement.Group, "mac");
        if (part.Length > 0 && (mac is not null || Addressed().IsMatch(part)))
        {
            string[] names = [$"{device.Name}/{part}", $"{device.Origin}/{part}"];
            return new(IdentityKind.Relayed, $"{device.Origin}\n{mac ?? part}", names)
            {
                FormerName = device.Name,
                Hardware = mac is null ? null : ("mac", mac),
            };
        }

        // Shelly's id only numbers a device's parts.
        return payload.Text(measurement.Group, "id") is { Length: > 3 } serial
            ? new(IdentityKind.Probe, $"{device.Origin}\n{serial}", $"{device.Name}/{serial}")
            : null;
    }

    private static Identity? Top(JsonPayload payload, Device device)
    {
        if (payload.Text("device", "ieeeaddr") is { } address)
        {
            return new(IdentityKind.Sender, address, address) { Address = address };
        }

        // Zigbee2MQTT gives each device a topic, and a key such as "sensor" is one of its settings.
        return payload.IsFromZigbee2Mqtt ? null : Radio(payload, device) ?? Sender(payload, device);
    }

    // rtl_433 gives all that it hears a model, and a number or a channel.
    private static Identity? Radio(JsonPayload payload, Device device)
    {
        (string? model, string? channel, string? id) =
            (payload.Text("", "model"), payload.Text("", "channel"), payload.Text("", "id"));
        bool isNumbered = id is null ? channel is not null : long.TryParse(id, out _);
        if (model is null || !isNumbered || device.Origin.Split('/').Contains(id ?? model))
        {
            return null;
        }

        string whole = string.Join('/', new[] { model, channel, id }.OfType<string>());
        return new(IdentityKind.Relayed, $"radio\n{whole}", id ?? whole, whole) { FormerName = device.Name };
    }

    private static Identity? Sender(JsonPayload payload, Device device)
    {
        if (Array.Find(SenderKeys, each => payload.Text("", each) is not null) is not { } key)
        {
            return null;
        }

        string sender = Accents.Compose(payload.Text("", key)!);
        return new(IdentityKind.Sender, sender, sender, $"{device.Name}/{sender}")
        {
            MayBeACount = key == "id",
            Hardware = key is "id" or "mac" && !long.TryParse(sender, out _) ? (key, sender) : null,
        };
    }

    // Tasmota's Bluetooth sensors end in half their address, and Shelly numbers added ones from 100.
    [GeneratedRegex(@"[0-9a-f]{6}(?<![a-f]{6}|\d{6}(?<!ATC.{6}|-.{6}))$|:[1-9]\d\d$")]
    private static partial Regex Addressed();
}
