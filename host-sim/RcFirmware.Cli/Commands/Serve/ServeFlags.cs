using System.CommandLine;
using RcFirmware.Cli.Commands.Bridge;
using RcFirmware.Cli.Commands.Monitor;
using RcFirmware.Cli.Commands.Node;
using RcFirmware.Core.Settings;
using RcFirmware.Monitor;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>
/// The flags that <c>serve</c> remembers: the monitor's and the bridge's. Each part is handed its own, and reads them
/// just as its command does.
/// </summary>
internal static class ServeFlags
{
    public const string Listen = "--broker-listen";

    /// <summary>The monitor's flags that mean nothing until there is a boards folder.</summary>
    public static readonly string[] NeedBoards = ["--boards", "--learn", "--false-alarm-every"];

    private static readonly Command MonitorPart = new("monitor");
    private static readonly Command BridgePart = new("bridge");
    private static readonly MonitorFlags Monitor = new(MonitorPart);
    private static readonly BridgeFlags Bridge = new(BridgePart);

    private static readonly Dictionary<string, string> OwnHelp = new()
    {
        ["--broker"] = "Your MQTT broker, as HOST:PORT (default: that of the boards, or else one built in).",
        ["--broker-user"] = "The user name at your broker, or the one that the built-in broker demands.",
        ["--boards"] = "The network's settings and key (default: boards, in the data folder).",
        ["--db"] = "The history, in SQLite (default: history.db, in the data folder).",
        ["--network"] = "The network's name. The page then shows no other.",
        ["--topic"] = "Where your sensors publish, such as 'zigbee2mqtt/+'. It may be repeated.",
    };

    /// <summary>Adds each flag once, with its help, and no default.</summary>
    public static void AddTo(Command serve)
    {
        serve.Add(TextFlag.Of(
            Listen,
            "PORT",
            "The built-in broker's port on loopback (default 1883), or ADDRESS:PORT, which needs --broker-user and "
                + "--broker-password."));

        // These are second copies, since the ones that read the flags must stay as their commands have them.
        (Command monitor, Command bridge) = (new("monitor"), new("bridge"));
        _ = (new MonitorFlags(monitor), new BridgeFlags(bridge));
        IEnumerable<Option> all = monitor.Options.Concat(bridge.Options).OrderBy(flag => flag.Hidden);
        foreach (Option flag in all.DistinctBy(flag => flag.Name))
        {
            flag.Required = false;
            flag.Description = OwnHelp.GetValueOrDefault(flag.Name) ?? flag.Description;
            if (flag is Option<string> { Name: "--db" } database)
            {
                database.DefaultValueFactory = null;
            }

            serve.Add(flag);
        }
    }

    /// <summary>The time to run for belongs to one run.</summary>
    public static bool IsRemembered(string name) =>
        name == Listen || (name != "--for" && (Find(MonitorPart, name) ?? Find(BridgePart, name)) is not null);

    public static bool IsPath(string name) =>
        name == "--broker-ca" || (Find(MonitorPart, name) ?? Find(BridgePart, name))?.HelpName is "FILE" or "FOLDER";

    /// <summary>Its hidden flags are keys that only a node has use for.</summary>
    public static bool IsMonitors(string name) => Find(MonitorPart, name) is { Hidden: false };

    public static bool IsBridges(string name) => Find(BridgePart, name) is not null;

    /// <summary>Those of <c>--config</c>, and the flags about the broker.</summary>
    public static SettingsFile Connection(FlagValues flags) =>
        Monitor.Settings(flags.Only(IsMonitors).ParseWith(MonitorPart));

    public static MonitorOptions ReadMonitor(FlagValues flags, Action<MonitorEvent> observer) =>
        Monitor.Read(flags.Only(IsMonitors).ParseWith(MonitorPart), observer);

    public static BridgePlan ReadBridge(FlagValues flags) => Bridge.Read(flags.Only(IsBridges).ParseWith(BridgePart));

    public static TimeSpan Lifetime(ParseResult serve) =>
        LiveFlags.Duration(serve, (Option<string>)Find(serve.CommandResult.Command, "--for")!)
        ?? Timeout.InfiniteTimeSpan;

    private static Option? Find(Command part, string name) => part.Options.FirstOrDefault(flag => flag.Name == name);
}
