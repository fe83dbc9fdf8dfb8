using System.CommandLine;
using System.Net;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;

namespace RcFirmware.Cli.Commands.Monitor;

/// <summary>The flags that set a monitor up, in <c>monitor</c> and in <c>serve</c>.</summary>
internal sealed class MonitorFlags
{
    private const string NotifyVariable = "RCNET_NOTIFY_URL";
    private const string HeartbeatVariable = "RCNET_HEARTBEAT_URL";

    private readonly Option<string> _http = TextFlag.Of(
        "--http",
        "PORT",
        "The page's port on loopback (0 picks a free one), or ADDRESS:PORT, which needs an access token.",
        "8080");

    private readonly Option<string> _database =
        TextFlag.Of("--db", "FILE", "The history, in SQLite.", "rcnet-monitor.db");

    private readonly Option<string> _boards = TextFlag.Of(
        "--boards",
        "FOLDER",
        "The folder that provision wrote. The page can then survey, calibrate and apply settings.");

    private readonly Option<string> _notify = TextFlag.Of(
        "--notify",
        "URL",
        $"Post alarms and problems to ntfy, Slack, Discord, Gotify or another webhook. Or set {NotifyVariable}.");

    private readonly Option<string> _notifyFormat = TextFlag.Of(
        "--notify-format",
        "FORMAT",
        "text (for ntfy), json, slack, discord or gotify (default: by the form of the address).")
        .AcceptOnlyFromAmong("text", "json", "slack", "discord", "gotify");

    private readonly Option<string> _heartbeat = TextFlag.Of(
        "--heartbeat",
        "URL",
        "Request this every minute while alarms can be heard, so that Uptime Kuma or Healthchecks can tell you when "
        + $"they cannot. Or set {HeartbeatVariable}.");

    private readonly Option<string> _keep = TextFlag.Of(
        "--keep-readings", "TIME", "How long readings are kept. Decisions are kept for ever.", "30d");

    private readonly Option<string> _tokenFile = TextFlag.Of(
        "--access-token-file",
        "FILE",
        $"A file that holds the token that visitors must give. Or set {Secrets.AccessToken}.");

    private readonly Option<string> _tls = KeyFlags.Switch("broker-tls", "Connect with TLS.");
    private readonly LearningFlags _learning;
    private readonly GoalFlags _goal;
    private readonly SettingsFlags _settings;

    /// <summary>Adds the flags to a command.</summary>
    public MonitorFlags(Command command)
    {
        Option[] flags = [_http, _database, _boards, _notify, _notifyFormat, _heartbeat, _keep, _tokenFile, _tls];
        Array.ForEach(flags, command.Add);
        _learning = new LearningFlags(command, "Keep calibrating on the latest readings, and apply what is better.");
        _goal = new GoalFlags(command);
        _settings = new SettingsFlags(command)
            .Describe("broker", "The MQTT broker, as HOST:PORT (default: that of --boards).")
            .Describe("broker-user", "The user name at the broker.")
            .Describe(
                "broker-password",
                $"Its password. {Secrets.BrokerPassword} or the settings file keeps it off the command line.")
            .Describe("broker-ca", "A PEM file of the authority that signed the broker's certificate.")
            .Describe("network", "Watch or export this network alone, rather than all.");
    }

    public string Database(ParseResult parsed) => parsed.GetRequiredValue(_database);

    public string? TokenFile(ParseResult parsed) => parsed.GetValue(_tokenFile);

    public SettingsFile Settings(ParseResult parsed) =>
        KeyFlags.Override(_settings.Read(parsed), parsed, [_tls]).WithBrokerPassword();

    /// <param name="observer">See <see cref="MonitorOptions.Observer"/>.</param>
    public MonitorOptions Read(ParseResult parsed, Action<MonitorEvent> observer)
    {
        if (Schema.VersionOf(Database(parsed)) is > 0 and < Schema.Version)
        {
            Console.Error.WriteLine("Upgrading the history. A large one takes a minute or two.");
        }

        IPEndPoint http = TextFlag.EndPoint(_http.Name, parsed.GetRequiredValue(_http));
        BoardSite? boards = parsed.GetValue(_boards) is { } folder ? new BoardSite(folder) : null;
        SettingsFile settings = Settings(parsed);
        (TimeSpan? learnFor, Goal? goal) = (_learning.Interval(parsed), _goal.Read(parsed));
        if (boards is null && (learnFor is not null || goal is not null))
        {
            throw new InputException("--learn and --smallest-change make new settings, so they need --boards.");
        }

        // The monitor runs with a folder that it cannot use, so as to say so.
        SiteState? site = boards?.Check().State;
        bool brokerIsUnknown = boards is not null && site is null && settings.Text("broker") is null;
        return new MonitorOptions
        {
            Broker = brokerIsUnknown
                ? null
                : BrokerConnection.Settings(site is null ? settings : WithBrokerOf(site, settings)),
            Boards = boards,
            Calibrator = new ChildCalibrator(),
            Notify = NoticeTargets.Parse(parsed.GetValue(_notify) ?? Secrets.Read(NotifyVariable), "--notify"),
            Heartbeat =
                NoticeTargets.Parse(parsed.GetValue(_heartbeat) ?? Secrets.Read(HeartbeatVariable), "--heartbeat"),
            NotifyFormat = parsed.GetValue(_notifyFormat) is { } format ? Enum.Parse<NoticeFormat>(format, true) : null,
            Network = settings.Text("network"),
            DatabasePath = Database(parsed),
            KeepReadings = Retention(parsed.GetRequiredValue(_keep)),
            HttpAddress = http.Address,
            HttpPort = http.Port,
            AccessToken = TokenFile(parsed) is { } path
                ? TextFile.ReadAllText(path).Trim()
                : Secrets.Read(Secrets.AccessToken),
            Observer = observer,
            Learning = learnFor is { } every ? new LearningOptions(every, goal) : null,

            // Last, so that the folder changes only if every flag is right. Learning keeps a calibration that it finds.
            HasNewSettings = goal is not null && learnFor is null && site is not null && boards!.PursueIfNew(goal),
        };
    }

    private static TimeSpan Retention(string text) =>
        Literal.DurationMs(text) is >= 60e3 and <= 100 * 365 * 864e5 and double milliseconds
            ? TimeSpan.FromMilliseconds(milliseconds)
            : throw new InputException($"--keep-readings must be a time from 1min to 100y, such as 30d, not '{text}'.");

    /// <summary>The boards' own broker and login, unless another broker is named.</summary>
    private static SettingsFile WithBrokerOf(SiteState site, SettingsFile given)
    {
        if (given.Text("network") is { } network && network != site.Network)
        {
            throw new InputException($"--boards is the folder of the network '{site.Network}', not '{network}'.");
        }

        bool same = given.Text("broker") is not { } broker || broker == site.Connection.Text("broker");
        return site.Connection.ToArray()
            .Where(setting => same && setting.Key != "network")
            .Aggregate(given, (settings, setting) => settings.WithDefault(setting.Key, setting.Value));
    }
}
