using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Protocol;

public class AuthenticationTests
{
    private static readonly Verdict[] Rejections = [Verdict.Malformed, Verdict.Foreign, Verdict.Forged, Verdict.Replayed, Verdict.Unproven];

    [Fact]
    public void The_desktop_mac_is_HMAC_SHA_256() => Assert.Equal(
        "5BDCC146BF60754E6A042426089575C75A003F089D2739839DEC58B964EC3843", // RFC 4231, case 2
        Convert.ToHexString(new DesktopFrameMac("Jefe"u8.ToArray()).Compute("what do ya want for nothing?..."u8.ToArray(), 28)));

    [Fact]
    public void Running_without_a_key_takes_an_explicit_setting()
    {
        Assert.Contains("'none'", Assert.Throws<InputException>(() => new NodeSettings(Bench.File("node-id = 1"))).Message, StringComparison.Ordinal);
        Assert.Null(new NodeSettings(Bench.File("node-id = 1; key = none")).Key);
    }

    [Theory]
    [InlineData("settled")]
    [InlineData("totals")]
    public void Replayed_frames_are_counted_and_change_nothing(string rule)
    {
        (SimulatedNetwork network, List<byte[]> frames) = Record($"{Bench.Page}; rule = {rule}");

        AssertRejected(network.Boards[0].Node, frames);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 300)]
    [InlineData(1, 0)]
    [InlineData(1, 90)] // Linked again, and its sequence numbers are still behind the recorded ones.
    [InlineData(1, 300)]
    [InlineData(0, 0, "totals")]
    [InlineData(0, 300, "totals")]
    [InlineData(1, 90, "totals")]
    [InlineData(1, 300, "totals")]
    public void Frames_from_before_a_reboot_of_either_end_change_nothing(int rebooted, int slotsLater, string rule = "settled")
    {
        (SimulatedNetwork network, List<byte[]> frames) = Record($"{Bench.Page}; rule = {rule}");
        network.Air.Tap = null;
        network.Boards[rebooted].Reboot();
        network.Run(slotsLater, network.Noise());

        AssertRejected(network.Boards[0].Node, frames);
    }

    [Theory]
    [InlineData("key = 00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff", true, Verdict.Forged)]
    [InlineData("", false, Verdict.Forged)]
    [InlineData("network = next-door", true, Verdict.Foreign)]
    public void Frames_of_another_key_or_network_change_nothing(string difference, bool authenticated, Verdict verdict)
    {
        Node node = Record(Bench.Page).Network.Boards[0].Node;
        List<byte[]> frames = Record($"{Bench.Page}; {difference}", authenticated).Frames;

        AssertRejected(node, frames);
        Assert.Equal(frames.Count, node.Frames(verdict));
    }

    [Theory]
    [InlineData("settled")]
    [InlineData("totals")]
    public void A_fresh_frame_is_refused_with_any_bit_flipped_or_any_byte_cut(string rule)
    {
        (SimulatedNetwork network, List<byte[]> frames) = Record($"{Bench.Page}; rule = {rule}");
        frames.Clear();
        network.Air.Blocks = (_, to) => to == 0;
        network.Run(16, network.Noise());
        Node node = network.Boards[0].Node;

        Assert.NotEmpty(frames);
        foreach (byte[] frame in frames.DistinctBy(frame => frame[Frame.Kind]).ToList())
        {
            string before = node.Beliefs();
            for (int bit = 0; bit < 8 * frame.Length; bit++)
            {
                byte[] altered = [.. frame];
                altered[bit / 8] ^= (byte)(1 << (bit % 8));
                Assert.NotEqual(Verdict.Accepted, node.Receive(altered, altered.Length));
                Assert.Contains(node.Receive(frame, bit / 8), Rejections);
            }

            Assert.Equal(before, node.Beliefs());
            Assert.Equal(Verdict.Accepted, node.Receive(frame, frame.Length));
        }
    }

    /// <summary>Three nodes from power-on through an alarm, and every frame that the first was sent.</summary>
    internal static (SimulatedNetwork Network, List<byte[]> Frames) Record(string settings, bool authenticated = true)
    {
        var network = new SimulatedNetwork(Bench.Plan(settings, 3, loss: 0) with { Authenticated = authenticated, DelayMs = 0 }, 1);
        List<byte[]> frames = [];
        network.Air.Tap = (sender, frame) =>
        {
            if (sender != 0 && (frame[Frame.To] <= 1 || frame[Frame.To] == frame[Frame.From]))
            {
                frames.Add(frame.ToArray());
            }
        };
        network.Form().RunUntil(network.AllAlarmed, network.Noise(changed: true), 300);
        network.Run(10, network.Noise());
        return (network, frames);
    }

    private static void AssertRejected(Node node, List<byte[]> frames)
    {
        (string beliefs, long counted) = (node.Beliefs(), Rejections.Sum(node.Frames));
        byte[][] recorded = [.. frames];
        Array.ForEach(recorded, frame => node.Receive(frame, frame.Length));

        FrameKind[] kinds = [.. recorded.Select(frame => (FrameKind)(frame[Frame.Kind] & ~Frame.SignedFlag)).Distinct()];
        Assert.True(kinds.Length >= 3 && kinds.Any(kind => kind is FrameKind.Reply or FrameKind.Totals));
        Assert.Equal(beliefs, node.Beliefs());
        Assert.Equal(counted + recorded.Length, Rejections.Sum(node.Frames));
    }
}
