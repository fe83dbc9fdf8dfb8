using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Reporting;

/// <summary>The names that one node goes by on the broker.</summary>
public sealed class Topics
{
    /// <summary>The same at every boot, so that a new connection displaces a half-open one. At most 23 characters.</summary>
    public readonly string ClientId;

    public readonly string Status;

    /// <summary>To be taken at QoS 0. There may be none.</summary>
    public readonly string[] Subscriptions;

    internal readonly string Root;
    internal readonly string Gossip;
    internal readonly string? Birth;

    internal Topics(StationSettings settings)
    {
        NodeSettings node = settings.Node;
        string network = Text.TopicLevel(node.Network);
        Root = "rcnet/" + network + "/" + Text.TopicLevel(node.Name) + "/";
        Status = Root + "status";
        ClientId = "rcnet-" + Text.Hex(Fnv.Hash(Utf8.Encode(Root)), 8) + "-" + node.Id.ToString();

        // Outside rcnet/, where subscribers expect a node's name and text.
        Gossip = "rcnet-gossip/" + network + "/";
        Birth = settings.Broker!.DiscoveryPrefix is { } prefix ? prefix + "/status" : null;
        Subscriptions = new string[(settings.Link == LinkKind.Mqtt ? 2 : 0) + (Birth is null ? 0 : 1)];
        if (settings.Link == LinkKind.Mqtt)
        {
            Subscriptions[0] = Gossip + "0";
            Subscriptions[1] = Gossip + node.Id.ToString();
        }

        if (Birth is not null)
        {
            Subscriptions[Subscriptions.Length - 1] = Birth;
        }
    }
}
