using System.CommandLine;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using RcFirmware.Core;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Live;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Cli.Commands.Node;

internal sealed class NodeCommand : ICommand
{
    // The longest that a timer runs.
    private const double MaxDurationMs = 49 * 864e5;

    private readonly Option<string> _readings = new("--readings")
    {
        Description = "A file that holds the current reading, or - for one line of standard input each slot. By default the sensor is synthetic.",
        HelpName = "FILE",
    };

    private readonly Option<string> _changeAt = new("--change-at") { Description = "When the synthetic sensor changes, from the start, such as 90s (default: never).", HelpName = "TIME" };
    private readonly Option<double?> _changeBy = NumberFlag.Real("--change-by", "Its step, in the sensor's units (default: the change that the settings look for).", -1e9, 1e9);
    private readonly Option<double?> _noise = NumberFlag.Real("--noise", "Its standard deviation, in the sensor's units (default: the settings' sigma).", 0, 1e9);
    private readonly Option<int?> _seed = NumberFlag.Whole("--seed", "Makes its noise the same in every run.", int.MinValue, int.MaxValue);
    private readonly Option<string> _bind = new("--bind") { Description = "This machine's IPv4 address on the boards' network (default: loopback, this machine alone).", HelpName = "ADDRESS" };
    private readonly Option<double?> _loss = NumberFlag.Real("--loss", "Throw away this share of the UDP frames that arrive.", 0, 1);
    private readonly Option<string> _for = new("--for") { Description = "Stop after this long, such as 10min (default: at Ctrl+C).", HelpName = "TIME" };
    private readonly Option<bool> _json = Output.JsonFlag();

    private readonly Option<string>[] _switches =
    [
        KeyFlags.Switch("survey", "Publish every reading, for calibration."),
        KeyFlags.Switch("home-assistant", "Announce the node to Home Assistant."),
        KeyFlags.Switch("broker-tls", "Connect to the broker with TLS."),
    ];

    public IReadOnlyList<string> Examples =>
    [
        "rcnet node --node-id 1 --key none --threshold 12 --mean 0 --slot 200ms --change-at 20s",
        "rcnet node --config network.conf --node-id 9 --node-name desk --bind 192.168.1.20 --readings temperature.txt",
        "rcnet node --config network.conf --node-id 9 --survey --broker localhost --readings -",
    ];

    public Command Build()
    {
        var command = new Command("node", "Run one live node on this machine, as a board would.")
        {
            _readings, _changeAt, _changeBy, _noise, _seed, _bind, _loss, _for, _json,
        };
        Array.ForEach(_switches, command.Add);
        SettingsFlags settings = new SettingsFlags(command, "network", "node-id", "node-name", "key", "slot", "task", "threshold")
            .Describe("link", "What carries gossip: broadcast (default), unicast or mqtt.")
            .Describe("port", $"The UDP port (default {StationSettings.DefaultPort}).")
            .Describe("peers", "For unicast: IPv4 addresses, each with an optional :PORT, parted by commas.")
            .Describe("broker", "The MQTT broker to report to, as HOST:PORT.");
        command.SetAction((parsed, cancellation) =>
            RunAsync(parsed, new StationSettings(KeyFlags.Override(settings.Read(parsed), parsed, _switches).WithBrokerPassword()), cancellation));
        return command;
    }

    private static TimeSpan? Duration(ParseResult parsed, Option<string> flag) => parsed.GetValue(flag) switch
    {
        null => null,
        var text when Literal.DurationMs(text) is >= 0 and <= MaxDurationMs and var milliseconds => TimeSpan.FromMilliseconds(milliseconds),
        var text => throw new InputException($"{flag.Name} must be a time of up to 49d, such as 90s or 10min, not '{text}'."),
    };

    private async Task<int> RunAsync(ParseResult parsed, StationSettings settings, CancellationToken cancellation)
    {
        bool json = parsed.GetValue(_json);
        TimeSpan lifetime = Duration(parsed, _for) ?? Timeout.InfiniteTimeSpan;
        IPAddress local = LocalAddress(parsed);
        ISensor sensor = Sensor(parsed, settings.Node);
        using UdpLink? link = UdpLink.Open(settings, local);
        if (parsed.GetValue(_loss) is { } loss)
        {
            (link ?? throw new InputException("--loss applies to UDP, not to link = mqtt.")).Loss = loss;
        }

        var log = new NodeLog(settings, json ? Console.Error : Console.Out);
        var node = new LiveNode(settings, sensor, link);
        Task logging = log.FollowAsync(node, local, parsed.GetValue(_readings));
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

    private IPAddress LocalAddress(ParseResult parsed) => parsed.GetValue(_bind) switch
    {
        null => IPAddress.Loopback,
        var text when text.Count('.') == 3 && IPAddress.TryParse(text, out IPAddress? address) && address.AddressFamily == AddressFamily.InterNetwork => address,
        var text => throw new InputException($"--bind must be an IPv4 address, such as 192.168.1.20, not '{text}'."),
    };

    private ISensor Sensor(ParseResult parsed, NodeSettings settings)
    {
        if (parsed.GetValue(_readings) is { } source)
        {
            return new Option[] { _changeAt, _changeBy, _noise, _seed }.FirstOrDefault(flag => parsed.GetResult(flag) is not null) is { } misplaced
                ? throw new InputException($"{misplaced.Name} is for the synthetic sensor, so it cannot go with --readings.")
                : source == "-" ? new StreamSensor(new StreamReader(Console.OpenStandardInput())) : new FileSensor(source);
        }

        TimeSpan? changeAt = Duration(parsed, _changeAt);
        if (changeAt is null && parsed.GetValue(_changeBy) is not null)
        {
            throw new InputException("--change-by needs --change-at.");
        }

        var running = Stopwatch.StartNew();
        return new SyntheticSensor(settings, parsed.GetValue(_seed) ?? Random.Shared.NextInt64(), () => running.Elapsed >= changeAt)
        {
            Noise = parsed.GetValue(_noise),
            Step = parsed.GetValue(_changeBy),
        };
    }
}
