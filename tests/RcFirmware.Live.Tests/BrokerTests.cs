using MQTTnet;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Testing;

namespace RcFirmware.Live.Tests;

public class BrokerTests
{
    private const string Password = "correct horse";

    [SkippableFact]
    public async Task A_decision_reaches_a_broker_that_wants_tls_and_a_password()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Password, tls: true);
        StationSettings settings = Settings(broker, $"broker-ca={broker.CaFile}", $"broker-user={Mosquitto.User}", $"broker-password={Password}");
        using Tap tap = await Tap.StartAsync(settings.Broker);
        await using var node = new LiveNode(settings, new Desk { Level = 3 }, link: null);

        await Wait.UntilAsync(() => tap.On("rcnet/default/node-1/decision").Length == 1 && node.WaitingDecisions == 0);
    }

    [SkippableFact]
    public async Task A_wrong_password_and_an_untrusted_certificate_are_each_named()
    {
        using var folder = new ScratchFolder();
        using Mosquitto broker = await Mosquitto.StartAsync(Password, tls: true);
        string[] login = [$"broker-user={Mosquitto.User}", $"broker-password={Password}"];

        Assert.Contains("user name or password", await FailureAsync(Settings(broker, [$"broker-ca={broker.CaFile}", .. login, "broker-password=wrong"])));
        Assert.Contains("TLS failed", await FailureAsync(Settings(broker, [$"broker-ca={TestAuthority.Create(folder).CaFile}", .. login])));
        Assert.Contains("TLS failed", await FailureAsync(Settings(broker, ["broker-tls=on", .. login])));
    }

    [SkippableFact]
    public async Task A_broker_that_wants_a_client_certificate_is_named()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(tls: true, settings: "require_certificate true");

        Assert.Contains("wants a client certificate", await FailureAsync(Settings(broker, $"broker-ca={broker.CaFile}")));
    }

    [SkippableFact]
    public async Task A_node_whose_messages_are_dropped_says_so_and_one_that_may_only_write_does_not()
    {
        using var folder = new ScratchFolder();
        string rules = folder.Write("acl", "topic readwrite rcnet/default/node-1/#\ntopic write rcnet/default/node-2/#\ntopic read rcnet/default/node-3/#\n");
        using Mosquitto broker = await Mosquitto.StartAsync(settings: $"acl_file {rules}");
        LiveNode[] allowed = [new(Settings(broker), new Desk(), link: null), new(Settings(broker, "node-id=2"), new Desk(), link: null)];
        await Wait.UntilAsync(() => allowed.All(node => node.IsOnline));
        await using var denied = new LiveNode(Settings(broker, "node-id=3"), new Desk(), link: null);

        await denied.Events.ReadAllAsync().OfType<MessagesDropped>().FirstAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));

        foreach (LiveNode node in allowed)
        {
            await node.DisposeAsync();
            Assert.Empty(await node.Events.ReadAllAsync().OfType<MessagesDropped>().ToListAsync());
        }
    }

    [Fact]
    public void A_certificate_file_with_no_certificate_stops_the_node_at_the_start()
    {
        using var folder = new ScratchFolder();
        StationSettings settings = Desk.Settings(1, "link=mqtt", $"broker=127.0.0.1:{FreePort.Tcp()}", $"broker-ca={folder.Write("ca.pem", "hello")}");
        Assert.Contains("no PEM certificate", Assert.Throws<InputException>(() => new LiveNode(settings, new Desk(), link: null)).Message);
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Offline_is_retained_whether_a_node_is_killed_or_leaves(bool killed)
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        StationSettings settings = Settings(broker);
        using Tap early = await Tap.StartAsync(settings.Broker);
        var node = new LiveNode(settings, new Desk(), link: null);
        await Wait.UntilAsync(() => node.IsOnline && early.On("/status") is ["online", ..]);

        await (killed ? node.KillAsync() : node.DisposeAsync().AsTask());
        await Wait.UntilAsync(() => early.On("/status")[^1] == "offline");
        using Tap late = await Tap.StartAsync(settings.Broker);
        await Wait.UntilAsync(() => late.On("/status") is ["offline", ..]);
    }

    [SkippableFact]
    public async Task Home_Assistant_s_birth_message_is_answered()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        StationSettings settings = Settings(broker, "home-assistant=on");
        using Tap tap = await Tap.StartAsync(settings.Broker);
        await using var node = new LiveNode(settings, new Desk(), link: null);
        await Wait.UntilAsync(() => tap.On("/config").Length == 1);

        await tap.Client.PublishStringAsync("homeassistant/status", "online");
        await Wait.UntilAsync(() => tap.On("/config").Length == 2);
    }

    private static StationSettings Settings(Mosquitto broker, params string[] more) => Desk.Settings(1, ["link=mqtt", $"broker={broker.Address}", .. more]);

    private static async Task<string> FailureAsync(StationSettings settings)
    {
        await using var node = new LiveNode(settings, new Desk(), link: null);
        return (await node.Events.ReadAllAsync().OfType<ConnectionChanged>().FirstAsync()).Failure;
    }
}
