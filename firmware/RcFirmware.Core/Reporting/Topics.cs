using System.Collections;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Reporting;

/// <summary>The names that one node goes by on the broker.</summary>
public sealed class Topics
{
    /// <summary>
    /// The same at every boot, so that a new connection displaces a half-open one. At most 23 characters.
    /// </summary>
    public readonly string ClientId;

    public readonly string Status;

    /// <summary>To be taken at QoS 0. There may be none.</summary>
    public readonly string[] Subscriptions;

    internal readonly string Root;
    internal readonly string Gossip;
    internal readonly string? Birth;
    internal readonly string? Settings;

    internal Topics(StationSettings settings, bool takesSettings)
    {
        NodeSettings node = settings.Node;
        Root = RootOf(node);
        Status = Root + "status";
        string lastingId = settings.IdIsTemporary ? "0" : node.Id.ToString();
        ClientId = "rcnet-" + Text.Hex(Fnv.Hash(Utf8.Encode(Root)), 8) + "-" + lastingId;

        // Outside rcnet/, where subscribers expect a node's name and text.
        Gossip = "rcnet-gossip/" + Text.TopicLevel(node.Network) + "/";
        ArrayList subscriptions = [];
        if (settings.Link == LinkKind.Mqtt)
        {
            subscriptions.Add(Gossip + "0");
            subscriptions.Add(Gossip + node.Id.ToString());
        }

        if (settings.Broker!.DiscoveryPrefix is { } prefix)
        {
            Birth = prefix + "/status";
            subscriptions.Add(Birth);
        }

        if (takesSettings)
        {
            Settings = SettingsOf(node);
            subscriptions.Add(Settings);
        }

        Subscriptions = new string[subscriptions.Count];
        for (int i = 0; i < Subscriptions.Length; i++)
        {
            Subscriptions[i] = (string)subscriptions[i]!;
        }
    }

    /// <summary>What the topics that a node reports on start with.</summary>
    public static string RootOf(NodeSettings node) => "rcnet/" + Levels(node) + "/";

    /// <summary>Where a node's settings are retained.</summary>
    public static string SettingsOf(NodeSettings node) => "rcnet-settings/" + Levels(node);

    private static string Levels(NodeSettings node) => Text.TopicLevel(node.Network) + "/" + Text.TopicLevel(node.Name);
}
