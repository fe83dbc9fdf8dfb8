using System.Security.Cryptography;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests.Protocol;

/// <summary>The formats as first released. These tests may be added to, but never changed.</summary>
public class VersionOneTests : INodeHost
{
    private const string Key = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";
    private const int NetworkHash = unchecked((int)0xE40C292C); // FNV-1a of "a"
    private const int Fingerprint = 1057901047;
    private const int Boot = 77;
    private const int Token = 78;

    private const string Settings = $"""
        format = 1
        network = a
        node-id = 2
        node-name = "hall #1"
        key = {Key}
        slot = 4s
        direction = up
        shift = 0,5
        threshold = 11.25  # calibrated
        settling = 0.2
        quantity = temperature
        sigma = 0.5
        sigma."hall #1" = 0.02
        """;

    private readonly List<byte[]> _sent = [];
    private string _decided;
    private int _sequence;

    [Fact]
    public void A_settings_file_reads_as_it_did()
    {
        var settings = new NodeSettings(SettingsFile.Parse(Settings, "v1.conf"));

        Assert.Equal(
            ("hall #1", 4000, 11.25, 0.02, 8, 5.0, Fingerprint),
            (settings.Name, settings.Detection.SlotMs, settings.Detection.Threshold, settings.Sensor.Sigma, settings.Sensor.BaselineSlots, settings.Sensor.Clip, settings.Detection.Fingerprint));
    }

    [Fact]
    public void A_neighbour_written_from_the_manual_links_averages_and_announces()
    {
        var settings = new NodeSettings(SettingsFile.Parse(Settings, "v1.conf"));
        var node = new Node(settings, this, DesktopFrameMac.For(settings), seed: 1);
        node.Slot(double.NaN);
        int itsBoot = BitConverter.ToInt32(Last(kind: 3), 12);

        Send(node, kind: 4, to: 2, Boot, Words(Token, itsBoot, Fingerprint, 0));
        int itsToken = BitConverter.ToInt32(Last(kind: 5), 16);
        Assert.Equal(Words(Token, Fingerprint), Last(kind: 5)[20..28]);
        Send(node, kind: 6, to: 2, Boot, Words(Token, itsToken, Fingerprint, 0));
        Assert.Equal(1, node.NeighbourId(0));

        // Both are newcomers. Against lanes of 10 and −6, the node owes half of each difference.
        Send(node, kind: 1, to: 2, unchecked((Token * 1640531527) + itsToken), [0, 0, 0, 0, 0, 0, 9, 1, .. Longs(long.MaxValue, long.MaxValue, 10, -6)]);
        Assert.Equal([0, 0, 0, 0, 1, 0, 9, 1, .. Longs(long.MaxValue - 5, unchecked(long.MaxValue + 3))], Last(kind: 2)[16..^16]);

        byte[] both = [0b110, .. new byte[31]];
        Send(node, kind: 3, to: 0, Boot, [.. Words(int.MaxValue), 0, 1, 1, 1, .. both, .. both, .. both, .. new byte[32], .. Words(6, Boot, 11_500), .. "Küche"u8]);
        Assert.Equal("6 ChangeUp Küche 11.5", _decided);
    }

    [Fact]
    public void The_manual_lists_every_key()
    {
        string manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "reference", "settings.md"));

        Assert.All(SettingKeys.All(), key => Assert.Contains($"`{key}`", manual, StringComparison.Ordinal));
    }

    void INodeHost.Send(int recipient, byte[] frame, int length) => _sent.Add(frame[..length]);

    void INodeHost.Decided(Decision decision) => _decided = $"{decision.Round} {decision.Outcome} {decision.FirstName()} {decision.Statistic}";

    private static byte[] Words(params int[] words) => [.. words.SelectMany(BitConverter.GetBytes)];

    private static byte[] Longs(params long[] longs) => [.. longs.SelectMany(BitConverter.GetBytes)];

    private static byte[] Tag(byte[] frame) => HMACSHA256.HashData(Convert.FromHexString(Key), frame)[..16];

    private byte[] Last(int kind)
    {
        byte[] frame = _sent.Last(frame => frame[1] == (0x80 | kind));
        Assert.Equal([1, 2, .. Words(NetworkHash), .. Tag(frame[..^16])], (byte[])[frame[0], frame[2], .. frame[4..8], .. frame[^16..]]);
        return frame;
    }

    private void Send(Node node, int kind, byte to, int context, byte[] body)
    {
        byte[] frame = [1, (byte)(0x80 | kind), 1, to, .. Words(NetworkHash, ++_sequence, context), .. body];
        Assert.Equal(kind == 4 ? Verdict.Unproven : Verdict.Accepted, node.Receive([.. frame, .. Tag(frame)], frame.Length + 16));
    }
}
