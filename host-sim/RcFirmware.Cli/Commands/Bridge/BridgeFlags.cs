using System.CommandLine;
using RcFirmware.Cli.Commands.Node;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Messages;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Bridge;

namespace RcFirmware.Cli.Commands.Bridge;

/// <summary>The flags that set a bridge up, in <c>bridge</c> and in <c>serve</c>.</summary>
internal sealed class BridgeFlags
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
        Description = "What to read: temperature,humidity, a path such as BME280.Temperature, or each quantity's "
            + "keys, as in temperature=tC+local_temperature,humidity=rh (default: the quantity).",
        HelpName = "NAME",
    };

    private readonly Option<string> _nodeField = new("--node-field")
    {
        Description = "The payload's key that tells sensors apart, whatever their topic, such as id.",
        HelpName = "KEY",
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

    private readonly LiveFlags _live = new();
    private readonly GoalFlags _goal;
    private readonly SettingsFlags _settings;

    /// <summary>Adds the flags to a command.</summary>
    public BridgeFlags(Command command)
    {
        Option[] flags = [_topics, _fields, _nodeField, _ignored, _stale, _boards];
        Array.ForEach(flags, command.Add);
        _goal = new GoalFlags(command);
        _live.AddTo(command);
        _settings = new SettingsFlags(command, "network").WithLimits()
            .Describe("slot", "The time between samples (default for a survey: 30s).")
            .Describe("threshold", "Where the alarm is raised. Without one, or a smallest change, the bridge surveys.")
            .Describe("broker", "The MQTT broker, as HOST:PORT.")
            .Describe("broker-user", $"The user name there. Its password is taken from {Secrets.BrokerPassword}.");
    }

    public TimeSpan Lifetime(ParseResult parsed) => _live.Lifetime(parsed);

    /// <summary>Creates the folder of <c>--boards</c>, if that is given and new.</summary>
    public BridgePlan Read(ParseResult parsed)
    {
        string[] topics = parsed.GetValue(_topics)!;
        Array.ForEach(topics, SensorTopic.RequireFilter);
        TimeSpan? stale = LiveFlags.Duration(parsed, _stale);
        Dictionary<Quantity, double> scales = _live.Scales(parsed);
        string? folder = parsed.GetValue(_boards);
        Field[] asked = AskedFields(parsed);
        SettingsFile given = _live.Complete(_settings.Read(parsed), parsed);
        Quantity[] read = [.. asked.Select(field => field.Quantity)];
        var site = new BridgeSite(given, read, folder, _goal.ReadAlone(parsed, given), _settings.Basis(parsed));
        var slot = TimeSpan.FromMilliseconds(site.Sample.Node.Detection.SlotMs);
        if (stale < slot)
        {
            throw new InputException(
                $"--stale must be at least a slot, {Durations.Describe(slot)}, or readings would lapse unread.");
        }

        Field[] fields = FieldsFor(asked, site.Detected);
        var options = new BridgeOptions(topics, fields, stale ?? HeldReading.UsualStaleAfter(slot))
        {
            NodeField = parsed.GetValue(_nodeField),
            Ignored = parsed.GetValue(_ignored) ?? [],
            Scales = scales,
        };
        if (site.Overruled.Count > 0)
        {
            Output.Warn($"{folder} has its own {string.Join(", ", site.Overruled)}, which stay in force. "
                + $"Change them on the monitor's page, or with 'rcnet provision --out {folder} --publish'.");
        }

        if (site.Mismatch is { } mismatch)
        {
            Output.Warn(mismatch);
        }

        string state = _live.StateFolder(parsed, folder ?? Path.GetDirectoryName(_settings.Path(parsed)));
        return new BridgePlan(options, site, state);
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

    private Field[] AskedFields(ParseResult parsed)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        Field[] fields =
            [.. (parsed.GetValue(_fields) ?? []).SelectMany(list => list.Split(',', Tidy)).Select(Field.Named)];
        bool apart = fields.Select(field => field.Quantity).Except([Quantity.Other]).Count() == fields.Length;
        return fields.Length <= 1 || apart
            ? fields
            : throw new InputException("Several fields must be one each of temperature, humidity and pressure. "
                + "Say which keys hold each, as in temperature=tC+local_temperature,humidity=rh. "
                + "For any other, run a second bridge with a --network of its own.");
    }
}
