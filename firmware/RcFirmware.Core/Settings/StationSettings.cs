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

    internal const string Keys = "link port peers survey " + BrokerSettings.Keys;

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

        DetectionSettings detection = node.Detection;
        double threshold = detection.Statistic == PageStatistic.Bank ? detection.LoneThreshold : detection.Threshold;
        if (detection.Task == NodeTask.Page && threshold >= DetectionSettings.NoThreshold && !Survey)
        {
            throw file.Error("threshold", "is missing: run rcnet calibrate, or set survey = on");
        }
    }

    /// <summary>A whole number from 0 to <paramref name="most"/>, or -1.</summary>
    internal static int Whole(string text, int most)
    {
        double value = Literal.Number(text);
        return value >= 0 && value <= most && value == (int)value ? (int)value : -1;
    }

    // No host names: on the board, a lookup stalls every thread.
    private long[] ReadPeers(SettingsFile file)
    {
        string[] listed = (file.Text("peers") ?? "").Split(',');
        long[] peers = new long[listed.Length];
        for (int i = 0; i < listed.Length; i++)
        {
            string[] parts = listed[i].Trim().Split(':');
            string[] octets = parts[0].Split('.');
            int port = parts.Length == 1 ? Port : Whole(parts[1], ushort.MaxValue);
            long address = 0;
            foreach (string octet in octets)
            {
                // One bad octet, being -1, leaves the whole address negative.
                address = (address << 8) | (long)Whole(octet, byte.MaxValue);
            }

            peers[i] = address > 0 && port > 0 && octets.Length == 4 && parts.Length <= 2
                ? (address << 16) + port
                : throw file.Error("peers", "must list IPv4 addresses, with commas");
        }

        return peers;
    }
}
