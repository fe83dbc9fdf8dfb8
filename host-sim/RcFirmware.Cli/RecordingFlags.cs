using System.CommandLine;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Files;
using RcFirmware.Desktop.Messages;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Recordings.Reading;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli;

/// <summary>The files and flags that say how to read a recording, for <c>calibrate</c> and <c>replay</c>.</summary>
internal sealed class RecordingFlags
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Recordings: CSV or a similar table, an Excel workbook, JSON lines, "
            + "or a capture by mosquitto_sub.",
    };

    private readonly Option<string> _columns =
        Text("--columns", "A,B,…", "The nodes to read (default: every column of numbers).");
    private readonly Option<string> _from =
        Text("--from", "TIME", "The first time to use, such as 2025-01-31T14:00; with no dates, 90min.");
    private readonly Option<string> _to = Text("--to", "TIME", "The first time to leave out.");
    private readonly Option<string> _nodeColumn =
        Text("--node-column", "NAME", "The column or field that names the node; or none.");
    private readonly Option<string> _valueColumn =
        Text("--value-column", "A,B,…", "The quantities to read, such as temperature,humidity.");
    private readonly Option<string> _timeColumn =
        Text("--time-column", "NAME", "The column of times; DATE,TIME for two; or none.");
    private readonly Option<string> _timeZone =
        Text("--time-zone", "ZONE", "For times that name none: Europe/Rome or +01:00 (default UTC).");
    private readonly Option<string> _dateOrder = Choice("--date-order", "How to read 01/02/25.", "dmy", "mdy", "ymd");
    private readonly Option<string> _decimal = Choice("--decimal", "How to read 1,234.", "point", "comma");
    private readonly Option<string> _sheet =
        Text("--sheet", "NAME", "The sheet of a workbook (default: the one with the most rows).");
    private readonly Option<string> _gap =
        Text("--gap", "TIME", "A longer silence restarts the baselines (default: 10 slots).");
    private readonly Option<string> _stale =
        Text("--stale", "TIME", "How long a held reading stands (default 2h; 24h for Home Assistant).");
    private readonly Option<string[]> _topics = new("--topic")
    {
        Description = "For a capture: the topics to read, as for the bridge (default: all).",
        HelpName = "FILTER",
    };

    private readonly Option<string[]> _ignored = new("--ignore")
    {
        Description = "For a capture: a sensor to leave out. * stands for any text.",
        HelpName = "NAME",
    };

    private readonly Option<string> _scale =
        Text("--scale", "X", "For a capture: multiply each reading, as in 0.1 or pressure:0.01.");
    private readonly Option<bool> _hold = new("--hold")
    {
        Description = "Rows come only on change, "
            + "so a reading stands until the next (default for Home Assistant, captures and irregular rows).",
    };

    public RecordingFlags(Command command, ArgumentArity files)
    {
        _files.Arity = files;

        // The bridge's names for them, which the notes on a capture use.
        _valueColumn.Aliases.Add("--field");
        _nodeColumn.Aliases.Add("--node-field");
        command.Add(_files);
        Array.ForEach(All, command.Add);
    }

    public Option[] All =>
        [
            _columns, _from, _to, _nodeColumn, _valueColumn, _timeColumn, _timeZone, _dateOrder, _decimal, _sheet, _gap,
            _hold, _stale, _topics, _ignored, _scale,
        ];

    /// <summary>A length of time, written as in a settings file. Null if the flag is absent.</summary>
    public static TimeSpan? Duration(ParseResult parsed, Option<string> flag) => parsed.GetValue(flag) switch
    {
        null => null,
        string text when DurationOf(text) is { Ticks: > 0 } time => time,
        string text =>
            throw new InputException($"{flag.Name} must be a length of time, such as 10min, 24h or 30d, not '{text}'."),
    };

    /// <summary>The network that the flags describe, with one node for each of the recording's.</summary>
    public static NetworkPlan Plan(
        ParseResult parsed, ModelFlags model, SettingsFile settings, IReadOnlyList<string> nodes)
    {
        NetworkPlan plan = model.Plan(parsed, settings, nodes.Count);
        plan.Topology.RequireConnected();

        // An edge list either names the nodes, or numbers them in the recording's order.
        string[] listed = [.. Enumerable.Range(0, plan.Nodes).Select(plan.Topology.NodeName)];
        string[] named =
            [.. listed.SelectMany(name => Names.Matches(nodes, name).Take(1)).Distinct().Select(node => nodes[node])];
        if (File.Exists(plan.Topology.Name) && named.Length == nodes.Count)
        {
            return plan with { Names = named };
        }

        return listed.All(name => name.All(char.IsAsciiDigit))
            ? plan with { Names = nodes }
            : throw new InputException(
                $"{plan.Topology.Name} names the nodes {Names.List(listed)}, "
                + $"but the recording has {Names.List(nodes)}.");
    }

    public string[] ValueColumns(ParseResult parsed) =>
        [.. List(parsed.GetValue(_valueColumn)).Select(field => field.Split('=')[0].Trim())];

    public string[] Files(ParseResult parsed)
    {
        string[] files = parsed.GetValue(_files) ?? [];
        return files.FirstOrDefault(file =>
            file.StartsWith("--", StringComparison.Ordinal) && !File.Exists(file)) is { } flag
                ? throw new InputException(
                    $"There is no flag {flag}. See 'rcnet {parsed.CommandResult.Command.Name} --help'.")
                : files;
    }

    /// <summary>Refuses, before anything is read, a result that would replace a recording or another input.</summary>
    public void CheckOutput(ParseResult parsed, string output, params string?[] otherInputs)
    {
        Array.ForEach([.. Files(parsed), .. otherInputs], Inputs.Add);
        SafeWriter.Check(output);
    }

    public Recording Read(ParseResult parsed, SettingsFile settings)
    {
        TimeZoneInfo? zone = Zone(parsed.GetValue(_timeZone));
        int slotMs = new DetectionSettings(settings).SlotMs;
        string[] quantities = List(settings.Text("quantity"));
        string[] asked = ValueColumns(parsed);
        string? fields = parsed.GetValue(_valueColumn);
        string[] topics = parsed.GetValue(_topics) ?? [];
        Array.ForEach(topics, SensorTopic.RequireFilter);
        Recording recording = RecordingReader.Read(Files(parsed), new RecordingOptions
        {
            Columns = List(parsed.GetValue(_columns)),
            TimeColumns = List(parsed.GetValue(_timeColumn)),
            NodeColumn = parsed.GetValue(_nodeColumn),
            ValueColumns = asked.Length == 0 && quantities.Length > 1 ? quantities : asked,
            Fields = fields?.Contains('=', StringComparison.Ordinal) == true ? List(fields) : [],
            Topics = topics,
            Ignored = parsed.GetValue(_ignored) ?? [],
            Scales = ScaleFlag.Parse(parsed.GetValue(_scale)),
            KnownNames = [.. settings.ToArray().Select(setting => setting.Node).OfType<string>().Distinct()],
            UsualQuantity = quantities.FirstOrDefault(),
            Sheet = parsed.GetValue(_sheet),
            From = Time(parsed, _from, zone),
            To = Time(parsed, _to, zone),
            Slot = settings.Text("slot") is null ? null : TimeSpan.FromMilliseconds(slotMs),
            Gap = Duration(parsed, _gap),
            Hold = parsed.GetResult(_hold) is { Implicit: false } ? parsed.GetValue(_hold) : null,
            Stale = Duration(parsed, _stale),
            DateOrder = Order(parsed.GetValue(_dateOrder)),
            DecimalComma = parsed.GetValue(_decimal) is { } mark ? mark == "comma" : null,
            TimeZone = zone,
        });
        return recording.Slot >= TimeSpan.FromMilliseconds(10) && recording.Slot <= TimeSpan.FromDays(1)
            ? recording
            : throw new InputException($"The recording has a reading every {Durations.Describe(recording.Slot)}, "
                + "but a slot is from 10 ms to 24 h. Check the unit of its times, or give --slot with --hold.");
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    private static Option<string> Choice(string name, string description, params string[] values) =>
        Text(name, string.Join('|', values), description).AcceptOnlyFromAmong(values);

    private static DateOrder? Order(string? letters) => letters switch
    {
        "dmy" => DateOrder.DayFirst,
        "mdy" => DateOrder.MonthFirst,
        "ymd" => DateOrder.YearFirst,
        _ => null,
    };

    private static string[] List(string? text) =>
        text?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static TimeSpan? DurationOf(string text)
    {
        const double CenturyMs = 100 * 366 * 864e5;
        return Literal.DurationMs(text.Trim()) is >= 0 and <= CenturyMs and double milliseconds
            ? TimeSpan.FromMilliseconds(milliseconds)
            : null;
    }

    private static DateTime? Time(ParseResult parsed, Option<string> flag, TimeZoneInfo? zone) =>
        parsed.GetValue(flag) is not { } text
            ? null
            : RecordingReader.ParseTime(text, zone) ?? DateTime.UnixEpoch + DurationOf(text)
                ?? throw new InputException($"{flag.Name} must be a time such as 2025-01-31T14:00, not '{text}'.");

    private static TimeZoneInfo? Zone(string? name) => name is null
        ? null
        : Zones.Find(name) ?? throw new InputException(
            $"--time-zone: this computer knows no zone '{name}'. Give a name such as Europe/Rome, "
            + "or an offset such as -07:00.");
}
