using System.Collections;

namespace RcFirmware.Core.Settings;

/// <summary>What carries frames between nodes.</summary>
public enum LinkKind
{
    Broadcast,
    Unicast,
    Mqtt,
}

/// <summary>How a live node reaches its neighbours and its broker.</summary>
public sealed class StationSettings
{
    public const int DefaultPort = 47474;

    internal const string Keys = "link port peers survey remote-settings revision " + BrokerSettings.Keys;

    public readonly NodeSettings Node;

    public readonly LinkKind Link;

    /// <summary>The UDP port to listen on.</summary>
    public readonly int Port;

    /// <summary>Where a unicast node looks for neighbours, as a frame link takes addresses.</summary>
    public readonly long[] Peers;

    /// <summary>Whether every raw reading is published, for calibration.</summary>
    public readonly bool Survey;

    /// <summary>Null where the node reports to no broker.</summary>
    public readonly BrokerSettings? Broker;

    /// <summary>
    /// Whether settings may come over the air. They need a broker to come through, and a key to be signed with.
    /// </summary>
    public readonly bool AcceptsRemoteSettings;

    /// <summary>It rises with each change to a site's settings. 0 where they are not numbered.</summary>
    public readonly int Revision;

    /// <summary>
    /// The detection settings that nodes must share, as written: a key, its value, the next key, and so on.
    /// </summary>
    internal readonly string[] SharedKeysAndValues;

    /// <summary>
    /// The node may have another id at its next start, so Home Assistant must know it by its name alone.
    /// </summary>
    public bool IdIsTemporary;

    public StationSettings(SettingsFile file)
        : this(file, new NodeSettings(file))
    {
    }

    /// <summary>For a node with a t(x) of your own.</summary>
    public StationSettings(SettingsFile file, NodeSettings node)
    {
        Node = node;
        Link = (LinkKind)file.Choice("link", 0, "broadcast|unicast|mqtt");
        Port = file.Whole("port", DefaultPort, 1, ushort.MaxValue);
        Peers = Link == LinkKind.Unicast ? ReadPeers(file) : new long[0];
        Survey = file.Switch("survey", false);
        if (file.Text("broker") is { Length: > 0 } address)
        {
            Broker = new BrokerSettings(file, address);
        }
        else if (Link == LinkKind.Mqtt || Survey || file.Switch("home-assistant", false))
        {
            throw file.Error("broker", "is needed for mqtt, survey or home-assistant");
        }

        AcceptsRemoteSettings = file.Switch("remote-settings", false) && Broker is not null && node.Key is not null;
        Revision = file.Whole("revision", 0, 0, int.MaxValue);
        SharedKeysAndValues = ReadShared(file);
        foreach (DetectionSettings detection in node.Detection.ByQuantity)
        {
            double threshold = detection.Statistic == PageStatistic.Bank
                ? detection.LoneThreshold
                : detection.Threshold;
            bool isIdle = threshold >= DetectionSettings.NoThreshold && !Survey && !Limit.AnyIn(file);
            if (detection.Task == NodeTask.Page && isIdle)
            {
                throw file.Error("threshold", "is missing: run rcnet calibrate, or set survey = on or a limit");
            }
        }
    }

    /// <summary>A running station's settings, with those of another that may come over the air.</summary>
    internal StationSettings(StationSettings running, StationSettings revised)
    {
        Node = new NodeSettings(running.Node, revised.Node);
        Broker = new BrokerSettings(running.Broker!, revised.Broker!);
        Link = running.Link;
        Port = running.Port;
        Peers = running.Peers;
        AcceptsRemoteSettings = running.AcceptsRemoteSettings;
        IdIsTemporary = running.IdIsTemporary;
        Survey = revised.Survey;
        Revision = revised.Revision;
        SharedKeysAndValues = revised.SharedKeysAndValues;
    }

    /// <summary>A whole number from 0 to <paramref name="most"/>, or -1.</summary>
    internal static int Whole(string text, int most)
    {
        double value = Literal.Number(text);
        return value >= 0 && value <= most && value == (int)value ? (int)value : -1;
    }

    private static string[] ReadShared(SettingsFile file)
    {
        ArrayList shared = [];
        foreach (string key in DetectionSettings.Keys.Split(' '))
        {
            string? value = key == "slot" ? file.Text(key) ?? "1s" : file.Text(key);
            bool mayDiffer = key is "exchange-rate" or "alarm-hold";
            if (value is not null && !mayDiffer)
            {
                shared.Add(key);
                shared.Add(value);
            }
        }

        // One quantity may differ from node to node, but a list of them may not.
        if (Quantities.In(file).Length > 1)
        {
            shared.Add("quantity");
            shared.Add(file.Text("quantity"));
        }

        return (string[])shared.ToArray(typeof(string));
    }

    private long[] ReadPeers(SettingsFile file)
    {
        string[] listed = (file.Text("peers") ?? "").Split(',');
        long[] peers = new long[listed.Length];
        for (int i = 0; i < listed.Length; i++)
        {
            peers[i] = AddressOf(listed[i].Trim());
            if (peers[i] < 0)
            {
                throw file.Error("peers", "must list IPv4 addresses, with commas");
            }
        }

        return peers;
    }

    // Gives -1 for a host name too: on the board, a lookup stalls every thread.
    private long AddressOf(string peer)
    {
        string[] parts = peer.Split(':');
        string[] octets = parts[0].Split('.');
        int port = parts.Length == 1 ? Port : Whole(parts[1], ushort.MaxValue);
        long address = 0;
        foreach (string octet in octets)
        {
            // One bad octet, being -1, leaves the whole address negative.
            address = (address << 8) | (long)Whole(octet, byte.MaxValue);
        }

        bool valid = address > 0 && port > 0 && octets.Length == 4 && parts.Length <= 2;
        return valid ? (address << 16) + port : -1;
    }
}
