using System.Text;
using CsCheck;
using RcFirmware.Core.Strings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Protocol;

public class WireFormatTests
{
    [Fact]
    public void The_longest_frames_fit_ESP_NOW()
    {
        NetworkPlan plan = Bench.Plan(Bench.Page + "; direction = both", 2) with { Authenticated = true, Names = [new('é', 200), new('ü', 200)] };
        var network = new SimulatedNetwork(plan, 1);
        int longest = 0;
        network.Air.Tap = (_, frame) => longest = Math.Max(longest, frame.Length);
        network.Form().RunUntil(network.AllAlarmed, network.Noise(changed: true), 400);

        Assert.Equal(244, longest);
        Assert.Equal(plan.Names[network.Decisions[0].First][..32], network.Boards[1].Node.LatestDecision.FirstName());
    }

    [Fact]
    public void Utf8_agrees_with_the_platforms() => Gen.Int[1, 0x10FFFF].Where(Rune.IsValid).Array[0, 20].Sample(points =>
    {
        string text = string.Concat(points.Select((point, i) => new Rune(i % 2 == 0 ? point : 1 + (point % 0x7FF))));
        byte[] bytes = Utf8.Encode(text);
        Assert.Equal(Encoding.UTF8.GetBytes(text), bytes);
        Assert.Equal(text, Utf8.Decode(bytes, bytes.Length));
    });

    [Fact]
    public void Any_bytes_decode_to_valid_text() => Gen.Byte.Array[0, 64].Sample(
        bytes => Assert.DoesNotContain('\0', Encoding.UTF8.GetString(new UTF8Encoding(false, true).GetBytes(Utf8.Decode(bytes, bytes.Length)))),
        iter: 5000);
}
