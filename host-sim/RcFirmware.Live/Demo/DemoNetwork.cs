using System.Net;
using System.Security.Cryptography;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Live.Demo;

/// <summary>
/// Real nodes with synthetic thermometers, in one process. They use unicast on free loopback
/// ports, which works on every system and keeps two demos apart.
/// </summary>
internal sealed class DemoNetwork : IAsyncDisposable
{
    public const int MaxNodes = 50;
    public const double NoiseCelsius = 0.1;

    // What the whole network learns from one slot of the change, whatever its size. It takes some 30 slots to cross.
    private const double EvidencePerSlot = 0.8;
    private const double Threshold = 20;

    private static readonly string[] Rooms =
        ["hall", "kitchen", "lounge", "study", "bedroom", "attic", "cellar", "garage", "porch", "pantry"];

    private readonly Member[] _members;
    private readonly SemaphoreSlim _switching = new(1);

    /// <param name="reporting">The network's name and the broker's keys.</param>
    public DemoNetwork(int nodes, SettingsFile reporting, long seed)
    {
        ShiftSigmas = Math.Round(Math.Sqrt(2 * EvidencePerSlot / nodes), 2);
        UdpLink[] links = [.. Enumerable.Range(0, nodes).Select(_ => UdpLink.Unicast(IPAddress.Loopback, 0))];
        SettingsFile shared = Detection(reporting, nodes, ShiftSigmas)
            .With("key", RandomNumberGenerator.GetHexString(2 * NodeSettings.KeyBytes))
            .With("link", "unicast")
            .With("state-every", nodes <= 20 ? "250ms" : "1s");
        _members = [.. links.Select((link, index) =>
        {
            string name = Rooms[index % Rooms.Length] + (index < Rooms.Length ? "" : $"-{(index / Rooms.Length) + 1}");

            // A lone node is its own peer: the list may not be empty.
            string peers =
                string.Join(',', links.Where(other => other != link || nodes == 1).Select(other => other.EndPoint));
            var settings = new StationSettings(shared
                .With("node-id", index + 1)
                .With("node-name", name)
                .With("peers", peers)
                .With("mean", 20 + (index * 7 % 10 * 0.2)));
            return new Member(settings, new SyntheticSensor(settings.Node, seed, () => ChangeInjected), link);
        })];
    }

    public IReadOnlyList<string> Names => [.. _members.Select(member => member.Name)];

    /// <summary>The size of the change, in standard deviations of the noise.</summary>
    public double ShiftSigmas { get; }

    public int SlotMs => _members[0].Settings.Node.Detection.SlotMs;

    public bool ChangeInjected { get; set; }

    public double Loss
    {
        get => _members[0].Link.Loss;
        set => Array.ForEach(_members, member => member.Link.Loss = value);
    }

    /// <summary>The nodes that are running now, by name.</summary>
    public IReadOnlyDictionary<string, LiveNode> Running =>
        _members.Select(member => (member.Name, member.Node))
            .Where(entry => entry.Node is not null)
            .ToDictionary(entry => entry.Name, entry => entry.Node!);

    public void Start() => Array.ForEach(_members, member => member.Start());

    /// <summary>Cuts a node's power, or boots it again.</summary>
    public async Task SetRunningAsync(string name, bool running)
    {
        Member member = _members.Single(member => member.Name == name);
        await _switching.WaitAsync();
        try
        {
            if (running)
            {
                member.Start();
            }
            else if (member.Node is { } node)
            {
                member.Node = null;
                await node.KillAsync();
            }
        }
        finally
        {
            _switching.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Running.Values.Select(node => node.DisposeAsync().AsTask()));
        Array.ForEach(_members, member => member.Link.Dispose());
        _switching.Dispose();
    }

    // A sample enters one node multiplied by the network's size, so a larger network settles it more slowly.
    private static SettingsFile Detection(SettingsFile settings, int nodes, double shiftSigmas) => settings
        .With("slot", "100ms")
        .With("quantity", "temperature")
        .With("sigma", NoiseCelsius)
        .With("direction", "up")
        .With("shift", shiftSigmas)
        .With("settling", Math.Round(0.5 / Math.Sqrt(nodes), 2))
        .With("threshold", Threshold);

    private sealed record Member(StationSettings Settings, SyntheticSensor Sensor, UdpLink Link)
    {
        public string Name => Settings.Node.Name;

        public LiveNode? Node { get; set; }

        public void Start() => Node ??= new LiveNode(Settings, Sensor, Link);
    }
}
