using System.Buffers;
using System.Net;
using MQTTnet.Protocol;
using MQTTnet.Server;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Messages;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;
using RcFirmware.Live.Bridge;
using RcFirmware.Live.Mqtt;
using RcFirmware.Testing;

namespace RcFirmware.Live.Tests;

/// <summary>Settings that do not reach a node, or that it has given up.</summary>
public sealed class RefusalTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_node_names_a_subscription_that_the_broker_refuses()
    {
        int port = FreePort.Tcp();
        using MqttServer server = await RefusingAsync(port, "rcnet-settings/");
        await using var node = new LiveNode(Provision($"127.0.0.1:{port}"), _folder.PathOf("state"), new Desk(), link: null);

        SubscriptionRefused refusal = await node.Events.ReadAllAsync().OfType<SubscriptionRefused>().FirstAsync().AsTask().WaitAsync(Patience);

        Assert.Equal("rcnet-settings/default/hall", refusal.Topic);
    }

    [Fact]
    public async Task A_bridge_reports_a_subscription_that_the_broker_refuses()
    {
        int port = FreePort.Tcp();
        using MqttServer server = await RefusingAsync(port, "shed/t");
        var report = new TaskCompletionSource<BridgeReport>(TaskCreationOptions.RunContinuationsAsynchronously);
        server.InterceptingPublishAsync += sent => Task.FromResult(report.TrySetResult(BridgeReport.Parse(sent.ApplicationMessage.Payload.ToArray())));
        var site = new BridgeSite(SettingsFile.Parse($"broker = 127.0.0.1:{port}", "test"), [Quantity.Temperature], folder: null);
        var options = new BridgeOptions(["hall/t", "shed/t"], [Field.Of(Quantity.Temperature)], TimeSpan.FromHours(2));

        await using var bridge = new LiveBridge(options, site, _folder.Root);

        IReadOnlyList<string> refused = (await report.Task.WaitAsync(Patience)).RefusedTopics;
        Assert.Contains("shed/t", refused);
        Assert.DoesNotContain("hall/t", refused);
    }

    [Fact]
    public async Task A_revision_that_met_three_power_cuts_runs_once_it_is_sent_again()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        SettingsFile own = Provision(broker.Address);
        var identity = new NodeSettings(own);
        var site = new BoardSite(_folder.Root);
        int revision = site.Apply(SettingsFile.Parse("threshold = 7", "test"), "calibrated");
        await site.PublishAsync(site.Read().Broker, default);
        using (var edit = new SiteEdit(_folder.Root))
        {
            new FolderStore(_folder.PathOf("state"), identity).Write(0, SignedSettings.For(identity, edit.Settings));
        }

        for (int start = 0; start < 3; start++)
        {
            RemoteSettings.Open(own, new FolderStore(_folder.PathOf("state"), identity), DesktopFrameMac.For(identity)).Start(own);
        }

        await using var node = new LiveNode(own, _folder.PathOf("state"), new Desk(), link: null);
        UpdateRefused refusal = await node.Events.ReadAllAsync().OfType<UpdateRefused>().FirstAsync().AsTask().WaitAsync(Patience);
        await Wait.UntilAsync(() => node.IsOnline);
        Assert.Equal((revision, revision - 1), (refusal.Revision, node.Settings.Revision));

        await site.PublishAsync(site.Read().Broker, default, again: true);
        await Wait.UntilAsync(() => node.Settings.Revision == revision);
    }

    private static async Task<MqttServer> RefusingAsync(int port, string prefix)
    {
        MqttServer server = new MqttServerFactory().CreateMqttServer(new MqttServerOptionsBuilder()
            .WithDefaultEndpoint().WithDefaultEndpointPort(port)
            .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback).WithDefaultEndpointBoundIPV6Address(IPAddress.None).Build());
        server.InterceptingSubscriptionAsync += asked =>
        {
            asked.Response.ReasonCode = asked.TopicFilter.Topic.StartsWith(prefix, StringComparison.Ordinal)
                ? MqttSubscribeReasonCode.NotAuthorized
                : MqttSubscribeReasonCode.GrantedQoS0;
            return Task.CompletedTask;
        };
        await server.StartAsync();
        return server;
    }

    private SettingsFile Provision(string broker)
    {
        using (var edit = new SiteEdit(_folder.Root))
        {
            edit.Settings.Overlay(SettingsFile.Parse($"quantity = temperature\nthreshold = 25\nlink = mqtt\nbroker = {broker}", "test").ToArray(), []);
            edit.Settings.Complete(["hall"]);
            edit.Save("test");
        }

        return SettingsText.Load(_folder.PathOf("hall.conf"));
    }
}
