using System.CommandLine;
using System.Security.Cryptography;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Demo;
using RcFirmware.Live.Mqtt;
using RcFirmware.Monitor;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.Hosting;

namespace RcFirmware.Cli.Commands.Demo;

internal sealed class DemoCommand : ICommand
{
    private const int DefaultNodes = 10;
    private const double DefaultLoss = 0.1;

    // Leaves a moment of the promised 30 s for stopping.
    private static readonly TimeSpan OnceLimit = TimeSpan.FromSeconds(29);

    private readonly Option<int?> _nodes =
        NumberFlag.Whole("--nodes", $"The number of nodes (default {DefaultNodes}).", 1, DemoNetwork.MaxNodes);
    private readonly Option<int?> _http =
        NumberFlag.Whole("--http", "The page's port on loopback (default: a free one).", 0, ushort.MaxValue);
    private readonly Option<double?> _loss =
        NumberFlag.Real("--loss", $"The chance that a frame is lost (default {DefaultLoss}).", 0, 0.95);
    private readonly Option<int?> _seed = NumberFlag.Whole(
        "--seed", "Makes the sensors' noise the same in every run. Timing still varies.", int.MinValue, int.MaxValue);
    private readonly Option<bool> _once =
        new("--once") { Description = "Exit 0 once every node has published the alarm, or 1 after 30 s." };
    private readonly Option<bool> _json = Output.JsonFlag();

    // The demo chooses every other setting itself.
    private readonly Option<string>[] _keys =
    [
        new("--broker") { Description = "Use this MQTT broker, in place of an embedded one.", HelpName = "HOST:PORT" },
        new("--broker-user") { Description = "The user name there.", HelpName = "NAME" },
        new("--broker-password") { Description = $"Its password. Or set {Secrets.BrokerPassword}.", HelpName = "TEXT" },
        KeyFlags.Switch("broker-tls", "Connect with TLS."),
        new("--broker-ca")
        {
            Description = "A PEM file of the authority that signed the broker's certificate.",
            HelpName = "FILE",
        },
        KeyFlags.Switch("home-assistant", "Announce the nodes to Home Assistant."),
        new("--network")
        {
            Description = "The network's name (default: demo, with a random suffix on your own broker).",
            HelpName = "NAME",
        },
    ];

    public IReadOnlyList<string> Examples =>
        ["rcnet demo", "rcnet demo --once", "rcnet demo --nodes 20 --broker localhost:1883 --http 8080"];

    public Command Build()
    {
        const string Purpose = "Watch ten real nodes on this machine detect a change too small for one to see quickly.";
        var command = new Command("demo", Purpose) { _once, _nodes, _http, _loss, _seed, _json };
        Array.ForEach(_keys, command.Add);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        bool once = parsed.GetValue(_once);
        bool json = parsed.GetValue(_json);
        var story = new DemoScript(json ? Console.Error : Console.Out, once ? OnceLimit : null);
        SettingsFile settings = KeyFlags.Override(SettingsFile.Empty, parsed, _keys).WithBrokerPassword();

        await using EmbeddedBroker? embedded = settings.Text("broker") is null
            ? await EmbeddedBroker.StartAsync()
            : null;
        settings = embedded is null
            ? settings.WithDefault("network", $"demo-{RandomNumberGenerator.GetHexString(6, lowercase: true)}")
            : settings.WithDefault("network", "demo").With("broker", embedded.Address);
        await using var network = new DemoNetwork(
            parsed.GetValue(_nodes) ?? DefaultNodes, settings, parsed.GetValue(_seed) ?? Random.Shared.NextInt64());
        network.Loss = parsed.GetValue(_loss) ?? DefaultLoss;
        var buttons = new DemoButtons(network);
        await using MonitorHost monitor =
            await MonitorHost.StartAsync(Watching(settings, parsed.GetValue(_http) ?? 0, buttons), cancellation);

        try
        {
            DemoResult result = await story.TellAsync(network, monitor, cancellation);
            if (json)
            {
                Output.Json(result);
            }

            await (once ? Task.CompletedTask : story.RepeatAsync(network, monitor, buttons, cancellation));
        }
        catch (OperationCanceledException) when (!once && cancellation.IsCancellationRequested)
        {
            // Being stopped is how a demo ends.
        }

        return 0;
    }

    private static MonitorOptions Watching(SettingsFile settings, int httpPort, DemoButtons buttons) => new()
    {
        Broker = BrokerConnection.Settings(settings),
        Network = settings.Text("network"),
        KeepReadings = TimeSpan.FromHours(1),
        HttpPort = httpPort,
        Demo = buttons,
    };
}
