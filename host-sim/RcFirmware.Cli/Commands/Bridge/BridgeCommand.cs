using System.CommandLine;
using RcFirmware.Cli.Commands.Node;
using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Bridge;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Cli.Commands.Bridge;

internal sealed class BridgeCommand : ICommand
{
    private readonly Option<string[]> _topics = new("--topic")
    {
        Description = "Where the sensors publish: 'zigbee2mqtt/+', 'tele/+/SENSOR' or '+/sensor/+/state'. "
            + "It may be repeated.",
        HelpName = "FILTER",
        Required = true,
    };

    private readonly Option<string[]> _fields = new("--field")
    {
        Description = "What to read, such as temperature,humidity, or a path such as BME280.Temperature (default: "
            + "the quantity).",
        HelpName = "NAME",
    };

    private readonly Option<string[]> _ignored = new("--ignore")
    {
        Description = "A sensor to leave out. * stands for any text. It may be repeated.",
        HelpName = "NAME",
    };

    private readonly Option<string> _stale = new("--stale")
    {
        Description = "How long a report stands (default 2h).",
        HelpName = "TIME",
    };

    private readonly Option<string> _boards = new("--boards")
    {
        Description = "Keep the site's settings in this folder, so that 'rcnet monitor --boards' can calibrate and "
            + "apply them.",
        HelpName = "FOLDER",
    };

    private readonly Option<bool> _json = Output.JsonFlag();
    private readonly LiveFlags _live = new();

    public IReadOnlyList<string> Examples =>
    [
        "rcnet bridge --broker localhost --topic 'zigbee2mqtt/+' --field temperature,humidity --boards site",
        "rcnet bridge --broker localhost --topic 'tele/+/SENSOR' --field temperature --config network.conf",
        "rcnet bridge --broker localhost --topic '+/sensor/+/state' --field temperature --ignore 'garden*'",
    ];

    public Command Build()
    {
        var command = new Command("bridge", "Run a node for each Zigbee2MQTT, ESPHome or Tasmota sensor on a broker.")
        {
            _topics, _fields, _ignored, _stale, _boards, _json,
        };
        _live.AddTo(command);
        SettingsFlags settings = new SettingsFlags(command, "network")
            .Describe("slot", "The time between samples (default for a survey: 30s).")
            .Describe("threshold", "Where the alarm is raised. Without one, the bridge surveys.")
            .Describe("broker", "The MQTT broker, as HOST:PORT.")
            .Describe("broker-user", $"The user name there. Its password is taken from {Secrets.BrokerPassword}.");
        command.SetAction((parsed, cancellation) => RunAsync(parsed, settings, cancellation));
        return command;
    }

    // A lone field of any name is whatever the settings say that the network measures.
    private static Field[] FieldsFor(Field[] asked, Quantity[] detected)
    {
        Field[] fields = (asked, detected) switch
        {
            ([], [Quantity.Other]) => [Field.Unnamed],
            ([], _) => [.. detected.Select(Field.Of)],
            ([{ Quantity: Quantity.Other } only], [var quantity]) => [only with { Quantity = quantity }],
            ([var only], [Quantity.Other]) => [only with { Quantity = Quantity.Other }],
            _ => asked,
        };
        if (!detected.Intersect(fields.Select(field => field.Quantity)).Any())
        {
            string wanted = string.Join(" and ", detected.Select(Quantities.NameOf));
            throw new InputException($"The settings are for {wanted}, which --field does not give.");
        }

        return fields;
    }

    private static object Summary(LiveBridge bridge, BridgeSite site, NodeLog log) => new
    {
        site.Sample.Node.Network,
        Nodes = bridge.Nodes.Select(run => new
        {
            Node = run.Settings.Node.Name,
            run.Settings.Node.Id,
            run.Station.Node.LiveNodes,
            Health = NodeLog.Word(run.Station.Node.Health),
            Alarm = run.Station.Node.Alarm != Outcome.None,
            run.Settings.Revision,
        }),
        log.Decisions,
    };

    private async Task<int> RunAsync(ParseResult parsed, SettingsFlags flags, CancellationToken cancellation)
    {
        string[] topics = parsed.GetValue(_topics)!;
        Array.ForEach(topics, SensorTopic.RequireFilter);
        TimeSpan lifetime = _live.Lifetime(parsed);
        TimeSpan? stale = LiveFlags.Duration(parsed, _stale);
        Dictionary<Quantity, double> scales = _live.Scales(parsed);
        string? folder = parsed.GetValue(_boards);
        Field[] asked = AskedFields(parsed);
        SettingsFile given = _live.Complete(flags.Read(parsed), parsed);
        var site = new BridgeSite(given, [.. asked.Select(field => field.Quantity)], folder);
        var slot = TimeSpan.FromMilliseconds(site.Sample.Node.Detection.SlotMs);
        if (stale < slot)
        {
            throw new InputException(
                $"--stale must be at least a slot, {Durations.Describe(slot)}, or readings would lapse unread.");
        }

        Field[] fields = FieldsFor(asked, site.Detected);
        var options = new BridgeOptions(topics, fields, stale ?? HeldReading.UsualStaleAfter(slot))
        {
            Ignored = parsed.GetValue(_ignored) ?? [],
            Scales = scales,
        };
        if (site.Overruled.Count > 0)
        {
            Output.Warn($"{folder} has its own {string.Join(", ", site.Overruled)}, which stay in force. "
                + $"Change them on the monitor's page, or with 'rcnet provision --out {folder} --publish'.");
        }

        bool json = parsed.GetValue(_json);
        var log = new NodeLog(site.Sample, json ? Console.Error : Console.Out);
        log.Write(DateTime.UtcNow, $"Network {site.Sample.Node.Network} {NodeLog.Activity(site.Sample)}, "
            + $"with a node for each sensor that publishes on {string.Join(" or ", topics)}.");
        string state = _live.StateFolder(parsed, folder ?? Path.GetDirectoryName(flags.Path(parsed)));
        var bridge = new LiveBridge(options, site, state);
        Task logging = log.FollowAsync(bridge.Events);
        await Task.WhenAny(Task.Delay(lifetime, cancellation), logging);
        await bridge.DisposeAsync();
        await logging;
        if (json)
        {
            Output.Json(Summary(bridge, site, log));
        }

        return 0;
    }

    private Field[] AskedFields(ParseResult parsed)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        Field[] fields =
            [.. (parsed.GetValue(_fields) ?? []).SelectMany(list => list.Split(',', Tidy)).Select(Field.Named)];
        bool apart = fields.Select(field => field.Quantity).Except([Quantity.Other]).Count() == fields.Length;
        return fields.Length <= 1 || apart
            ? fields
            : throw new InputException("Several fields must be one each of temperature, humidity and pressure. "
                + "For any other, run a second bridge with a --network of its own.");
    }
}
