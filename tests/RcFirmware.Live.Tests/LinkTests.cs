using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Live.Mqtt;
using RcFirmware.Testing;

namespace RcFirmware.Live.Tests;

public class LinkTests
{
    [SkippableTheory]
    [InlineData("broadcast")]
    [InlineData("unicast")]
    [InlineData("mqtt")]
    public async Task Three_nodes_find_one_another_and_publish_one_decision(string link)
    {
        Needs.That(link != "broadcast" || !OperatingSystem.IsMacOS(), "macOS has no broadcast on loopback");
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await DetectAsync(link, broker.Address);
    }

    [SkippableFact]
    public async Task Gossip_crosses_Mosquitto_too()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        await DetectAsync("mqtt", broker.Address);
    }

    [Fact]
    public async Task Detection_goes_on_while_the_broker_accepts_and_never_answers()
    {
        using var mute = new TcpListener(IPAddress.Loopback, 0);
        mute.Start();
        using var link = UdpLink.Unicast(IPAddress.Loopback, 0);
        await using var node = new LiveNode(Desk.Settings(1, "link=unicast", $"peers={link.EndPoint}", $"broker={mute.LocalEndpoint}"), new Desk { Level = 3 }, link);

        await Wait.UntilAsync(() => node.WaitingDecisions == 1);
        Assert.False(node.IsOnline);
    }

    [Fact]
    public async Task Empty_and_oversized_datagrams_are_counted()
    {
        using var link = UdpLink.Unicast(IPAddress.Loopback, 0);
        await using var node = new LiveNode(Desk.Settings(1, "link=unicast", $"peers={link.EndPoint}"), new Desk(), link);
        using var stranger = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        await stranger.SendAsync(Array.Empty<byte>(), link.EndPoint);
        await stranger.SendAsync(new byte[Frame.MaxBytes + 1], link.EndPoint);

        await Wait.UntilAsync(() => node.Frames(Verdict.Malformed) == 2);
    }

    [Fact]
    public void A_unicast_port_in_use_is_named()
    {
        using var first = UdpLink.Unicast(IPAddress.Loopback, 0);
        Assert.Contains($"port {first.EndPoint.Port} is in use", Assert.Throws<InputException>(() => UdpLink.Unicast(IPAddress.Loopback, first.EndPoint.Port)).Message);
    }

    private static async Task DetectAsync(string link, string broker)
    {
        var desk = new Desk();
        int port = FreePort.Udp();
        UdpLink[] links = [.. Enumerable.Range(0, 3).Select(_ => link switch
        {
            "broadcast" => UdpLink.Broadcast(IPAddress.Loopback, port),
            "unicast" => UdpLink.Unicast(IPAddress.Loopback, 0),
            _ => null,
        })];

        // Everyone lists only the first node, which learns the others' addresses from their frames.
        StationSettings[] settings = [.. Enumerable.Range(1, 3).Select(id => Desk.Settings(id, $"link={link}", $"broker={broker}", $"peers={links[0]?.EndPoint}"))];
        using Tap tap = await Tap.StartAsync(settings[0].Broker);
        LiveNode[] nodes = [.. settings.Select((each, index) => new LiveNode(each, desk, links[index]))];
        try
        {
            await Wait.UntilAsync(() => nodes.All(node => node.Condition is { Joining: false, Weight: 3 }));
            Assert.Empty(tap.On("/decision"));
            desk.Level = 2;
            await Wait.UntilAsync(() => tap.On("/decision").Length >= 3);
            Assert.Single(tap.On("/decision").DistinctBy(json => JsonElement.Parse(json).GetProperty("id").GetString()));
        }
        finally
        {
            await Task.WhenAll(nodes.Select(node => node.DisposeAsync().AsTask()));
            Array.ForEach(links, each => each?.Dispose());
        }
    }
}
