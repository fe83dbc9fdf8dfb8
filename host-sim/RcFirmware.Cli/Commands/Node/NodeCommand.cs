using System.CommandLine;
using System.Net;
using RcFirmware.Core;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Live;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Cli.Commands.Node;

internal sealed class NodeCommand : ICommand
{
    private readonly Option<string> _bind = new("--bind")
    {
        Description = "This machine's IPv4 address on the boards' network (default: loopback, this machine alone).",
        HelpName = "ADDRESS",
    };

    private readonly Option<double?> _loss =
        NumberFlag.Real("--loss", "Throw away this share of the UDP frames that arrive.", 0, 1);
    private readonly Option<bool> _json = Output.JsonFlag();
    private readonly LiveFlags _live = new();
    private readonly SensorFlags _sensor;

    public NodeCommand() => _sensor = new SensorFlags(_live);

    public IReadOnlyList<string> Examples =>
    [
        "rcnet node --node-id 1 --key none --threshold 12 --mean 0 --slot 200ms --change-at 20s",
        "rcnet node --config boards/desk.conf --bind 192.168.1.20 --readings /sys/class/hwmon/hwmon0/temp1_input "
            + "--scale 0.001",
        "rcnet node --config network.conf --node-id 9 --survey --broker localhost --readings -",
    ];

    public Command Build()
    {
        var command =
            new Command("node", "Run one live node on this machine, as a board would.") { _bind, _loss, _json };
        _sensor.AddTo(command);
        _live.AddTo(command);
        string[] shown = ["network", "node-id", "node-name", "key", "slot", "task", "threshold"];
        SettingsFlags settings = new SettingsFlags(command, shown).WithLimits()
            .Describe("quantity", "What it measures: temperature, humidity or pressure, or several with commas.")
            .Describe("link", "What carries gossip: broadcast (default), unicast or mqtt.")
            .Describe("port", $"The UDP port (default {StationSettings.DefaultPort}).")
            .Describe("peers", "For unicast: IPv4 addresses, each with an optional :PORT, parted by commas.")
            .Describe("broker", "The MQTT broker to report to, as HOST:PORT.");
        command.SetAction((parsed, cancellation) => RunAsync(parsed, settings, cancellation));
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, SettingsFlags flags, CancellationToken cancellation)
    {
        SettingsFile own = _sensor.Complete(_live.Complete(flags.Read(parsed), parsed), parsed);
        var settings = new StationSettings(own);
        if (flags.Basis(parsed)?.Mismatch(own) is { } mismatch)
        {
            Output.Warn(mismatch);
        }

        bool json = parsed.GetValue(_json);
        TimeSpan lifetime = _live.Lifetime(parsed);
        IPAddress local = LocalAddress(parsed);
        ISensor sensor = _sensor.Open(parsed, own, settings.Node);
        using UdpLink? link = UdpLink.Open(settings, local);
        if (parsed.GetValue(_loss) is { } loss)
        {
            (link ?? throw new InputException("--loss applies to UDP, not to link = mqtt.")).Loss = loss;
        }

        string state = _live.StateFolder(parsed, Path.GetDirectoryName(flags.Path(parsed)));
        var node = new LiveNode(own, state, sensor, link);
        var log = new NodeLog(settings, json ? Console.Error : Console.Out);
        log.DescribeStart(node.Settings, local, _sensor.Describe(parsed));
        Task logging = log.FollowAsync(node.Events);
        Task input = (sensor as StreamSensor)?.Ended ?? logging;
        await Task.WhenAny(Task.Delay(lifetime, cancellation), input, logging);
        await node.DisposeAsync();
        await logging;
        if (input.IsFaulted)
        {
            await input;
        }

        if (node.WaitingDecisions > 0)
        {
            Output.Warn($"{node.WaitingDecisions} decision(s) never reached the broker.");
        }

        if (json)
        {
            Output.Json(log.Summary(node));
        }

        return 0;
    }

    private IPAddress LocalAddress(ParseResult parsed)
    {
        if (parsed.GetValue(_bind) is not { } text)
        {
            return IPAddress.Loopback;
        }

        return IPAddress.TryParse(text, out IPAddress? address) && text.Count('.') == 3 && !text.Contains(':')
            ? address
            : throw new InputException($"--bind must be an IPv4 address, such as 192.168.1.20, not '{text}'.");
    }
}
