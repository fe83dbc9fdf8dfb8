using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Simulation.Networks;

/// <summary>A network to simulate: its settings, who hears whom, and how imperfect links and clocks are.</summary>
public sealed record NetworkPlan(SettingsFile Settings, Topology Topology)
{
    /// <summary>Node names, which select <c>key.name</c> settings. By default, the topology's.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The chance that a frame is lost, for each receiver.</summary>
    public double Loss { get; init; }

    /// <summary>The chance that a frame arrives twice.</summary>
    public double Duplication { get; init; }

    /// <summary>The mean delay of a frame. Delays are spread evenly from zero to twice this.</summary>
    public double DelayMs { get; init; } = 10;

    /// <summary>Under Wi-Fi, what is a broadcast follows the settings' <c>link</c>. Aligned slots have no radio.</summary>
    public Radio Radio { get; init; }

    /// <summary>Under Wi-Fi, the access point's beacons from one DTIM to the next.</summary>
    public int DtimBeacons { get; init; } = 3;

    /// <summary>How far a clock's rate may be off, in parts per million.</summary>
    public double DriftPpm { get; init; } = 100;

    /// <summary>
    /// The thesis's world: all nodes sample at once, then randomly chosen nodes exchange one
    /// after another, with no delay and no drift.
    /// </summary>
    public bool Aligned { get; init; }

    /// <summary>Whether frames are signed. Simulations of statistics gain nothing by it.</summary>
    public bool Authenticated { get; init; }

    public int Nodes => Topology.Nodes;

    public DetectionSettings Detection() => new(Settings);

    public LinkKind Link() => (LinkKind)Settings.Choice("link", 0, "broadcast|unicast|mqtt");

    /// <summary>The network in a few words, such as "10 nodes, complete, 20% of frames lost, over Wi-Fi".</summary>
    public string Describe()
    {
        string nodes = Nodes == 1 ? "1 node" : $"{Nodes} nodes";
        string radio = Radio == Radio.Wifi ? ", over Wi-Fi" : "";
        return $"{nodes}, {Topology.Name.ReplaceLineEndings(" ")}, {Loss:0.#%} of frames lost{radio}";
    }

    public string NameOf(int node) => Names?[node] ?? Topology.NodeName(node);

    public NetworkPlan With(string key, double value) => this with { Settings = Settings.With(key, value) };

    /// <summary>One node's settings, around the <see cref="Detection"/> that all share.</summary>
    public NodeSettings SettingsOf(int node, DetectionSettings detection)
    {
        if (Nodes > NodeSettings.MaxId)
        {
            throw new InputException($"A network of real nodes has at most {NodeSettings.MaxId}; this one has {Nodes}.");
        }

        string key = Authenticated ? Settings.Text("key") ?? new string('5', 2 * NodeSettings.KeyBytes) : "none";
        return new NodeSettings(Settings.With("node-name", NameOf(node)).With("node-id", node + 1).With("key", key), detection);
    }
}
