using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests.Protocol;

/// <summary>
/// Today's node takes the place of one of two released nodes, and hears what that one heard: beacons, a handshake,
/// gossip and a decision. The recordings can never be changed.
/// </summary>
public class ReleasedFramesTests : INodeHost
{
    private const string Identity = "node-id = 2; node-name = hall; mean = 20; sigma = 0.5; "
        + "key = 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";

    private readonly List<string> _sent = [];
    private readonly List<string> _decided = [];
    private int _sentBeforeAlarm = int.MaxValue;

    [Theory]
    [InlineData("frames-v1-page.txt")]
    [InlineData("frames-v1-sprt.txt")]
    [InlineData("frames-0.2-settled.txt")]
    [InlineData("frames-0.2-totals.txt")]
    public void Todays_node_answers_and_decides_as_the_released_one_did(string file)
    {
        string[][] script =
        [
            .. File.ReadLines(Path.Combine(Checkout.Root, "tests", "RcFirmware.Core.Tests", "Protocol", file))
                .Select(line => line.Split(' ', 2)),
        ];
        IEnumerable<string> Recorded(string word) => script.Where(line => line[0] == word).Select(line => line[1]);
        var settings = new NodeSettings(Bench.File($"{Identity}; {Recorded("settings").Single()}"));
        var node = new Node(settings, this, DesktopFrameMac.For(settings), seed: 2);

        foreach (string[] line in script)
        {
            if (line is ["slot"])
            {
                node.Sample(double.NaN);
            }
            else if (line is ["exchange"])
            {
                node.Exchange();
            }
            else if (line is ["in", string heard] && heard.Split(' ') is [string hex, string verdict])
            {
                Assert.Equal(Enum.Parse<Verdict>(verdict), node.Receive(Convert.FromHexString(hex), hex.Length / 2));
            }
        }

        // The same bytes, so the released node would have taken them just as it did. During an alarm, today's
        // node holds its sums under a lower ceiling, so there only each frame's header and length are the same.
        string[] released = [.. Recorded("out")];
        Assert.Equal(released.Take(_sentBeforeAlarm), _sent.Take(_sentBeforeAlarm));
        Assert.Equal(released.Select(Outline), _sent.Select(Outline));
        Assert.Equal(Recorded("decided"), _decided);
        Assert.Equal((2, 1), (node.LiveNodes, node.NeighbourId(0)));
    }

    void INodeHost.Send(int recipient, byte[] frame, int length) => _sent.Add(Convert.ToHexString(frame, 0, length));

    void INodeHost.Decided(Decision decision)
    {
        _decided.Add($"{decision.Round} {decision.Outcome} {decision.FirstName()} {decision.Statistic}");
        if (decision.Outcome is Outcome.ChangeUp or Outcome.ChangeDown)
        {
            _sentBeforeAlarm = Math.Min(_sentBeforeAlarm, _sent.Count);
        }
    }

    private static string Outline(string frame) => $"{frame[..40]} {frame.Length}";
}
