using System.CommandLine;
using System.Globalization;
using System.Net;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Files;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Hosting;

namespace RcFirmware.Cli.Commands.Monitor;

internal sealed class MonitorCommand : ICommand
{
    private const string NotifyVariable = "RCNET_NOTIFY_URL";

    private readonly Option<string> _http = Text(
        "--http",
        "PORT",
        "The page's port on loopback (0 picks a free one), or ADDRESS:PORT, which needs an access token.",
        "8080");

    private readonly Option<string> _database = Text("--db", "FILE", "The history, in SQLite.", "rcnet-monitor.db");

    private readonly Option<string> _boards = Text(
        "--boards",
        "FOLDER",
        "The folder that provision wrote. The page can then survey, calibrate and apply settings.");

    private readonly Option<string> _notify = Text(
        "--notify", "URL", $"Post each alarm and new problem to an ntfy topic or a webhook. Or set {NotifyVariable}.");

    private readonly Option<string> _notifyFormat = Text(
        "--notify-format",
        "text|json",
        "What to post (default: text to an address that ends in one name, as ntfy's do).")
        .AcceptOnlyFromAmong("text", "json");

    private readonly Option<string> _keep = Text(
        "--keep-readings", "TIME", "How long readings are kept. Decisions are kept for ever.", "30d");

    private readonly Option<string> _tokenFile = Text(
        "--access-token-file",
        "FILE",
        $"A file that holds the token that visitors must give. Or set {Secrets.AccessToken}.");

    private readonly Option<string> _survey = Text(
        "--export-survey",
        "FILE",
        "Write the latest survey's readings as CSV (- for standard output), and exit. Needs no broker.");

    private readonly Option<string> _from = Text("--from", "TIME", "Export from this time, such as 2026-03-14T09:30Z.");
    private readonly Option<string> _to = Text("--to", "TIME", "Export up to this time.");
    private readonly Option<string> _tls = KeyFlags.Switch("broker-tls", "Connect with TLS.");
    private readonly Option<bool> _jsonLines =
        new("--json-lines") { Description = "Print each event as one line of JSON." };
    private readonly Option<bool> _json = Output.JsonFlag();

    public IReadOnlyList<string> Examples =>
    [
        "rcnet monitor --broker localhost:1883 --http 8080 --db history.db",
        "rcnet monitor --boards boards --notify https://ntfy.sh/YOUR-TOPIC",
        "rcnet monitor --broker localhost:1883 --json-lines",
        "rcnet monitor --db history.db --export-survey survey.csv",
    ];

    public Command Build()
    {
        var command = new Command("monitor", "Watch and run a network from a web page, and keep its history.")
        {
            _http, _database, _boards, _notify, _notifyFormat, _keep, _tokenFile, _survey, _from, _to, _jsonLines,
            _json, _tls,
        };
        SettingsFlags settings = new SettingsFlags(command)
            .Describe("broker", "The MQTT broker, as HOST:PORT (default: that of --boards).")
            .Describe("broker-user", "The user name at the broker.")
            .Describe(
                "broker-password",
                $"Its password. {Secrets.BrokerPassword} or the settings file keeps it off the command line.")
            .Describe("broker-ca", "A PEM file of the authority that signed the broker's certificate.")
            .Describe("network", "Watch or export this network alone, rather than all.");
        command.SetAction((parsed, cancellation) => RunAsync(parsed, settings.Read(parsed), cancellation));
        return command;
    }

    private static Option<string> Text(string name, string helpName, string description, string? otherwise = null) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            DefaultValueFactory = otherwise is null ? null : _ => otherwise,
        };

    private static IPEndPoint HttpEndPoint(string text) => text switch
    {
        _ when ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port) =>
            new(IPAddress.Loopback, port),
        _ when IPEndPoint.TryParse(text.Replace("localhost:", "127.0.0.1:"), out IPEndPoint? endPoint)
            && text.EndsWith($":{endPoint.Port}", StringComparison.Ordinal) => endPoint,
        _ => throw new InputException(
            $"--http must be a port, or an address and a port as in 0.0.0.0:8080, not '{text}'."),
    };

    private static TimeSpan Retention(string text) =>
        Literal.DurationMs(text) is >= 60e3 and <= 100 * 365 * 864e5 and double milliseconds
            ? TimeSpan.FromMilliseconds(milliseconds)
            : throw new InputException($"--keep-readings must be a time from 1min to 100y, such as 30d, not '{text}'.");

    // The address is not repeated, since it is as good as a password.
    private static Uri? Webhook(string? text) => text switch
    {
        null => null,
        _ when Uri.TryCreate(text, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https" =>
            address,
        _ => throw new InputException("--notify must be an address that starts with http:// or https://."),
    };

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

    private async Task<int> RunAsync(ParseResult parsed, SettingsFile settings, CancellationToken cancellation)
    {
        bool json = parsed.GetValue(_json);
        if (json && parsed.GetValue(_jsonLines))
        {
            throw new InputException("Choose one of --json and --json-lines.");
        }

        Period? range = Period.Parse(parsed.GetValue(_from), parsed.GetValue(_to));
        if (parsed.GetValue(_survey) is { } target)
        {
            Inputs.Add(parsed.GetValue(_tokenFile));
            Inputs.Add(settings.Text("broker-ca"));
            new MonitorExport(parsed.GetRequiredValue(_database), settings.Text("network"), range)
                .Write(target, json, cancellation);
            return 0;
        }

        if (range is not null)
        {
            throw new InputException("--from and --to are for --export-survey.");
        }

        if (Schema.VersionOf(parsed.GetRequiredValue(_database)) is > 0 and < Schema.Version)
        {
            Console.Error.WriteLine("Upgrading the history. A large one takes a minute or two.");
        }

        var feed = new MonitorFeed(parsed.GetValue(_jsonLines));
        await using MonitorHost monitor = await MonitorHost.StartAsync(Options(parsed, settings, feed), cancellation);
        try
        {
            await (parsed.GetValue(_jsonLines)
                ? feed.PrintJsonAsync(monitor.Address, cancellation)
                : ShowAsync(monitor, feed, json, cancellation));
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // Being stopped is how a monitor ends.
        }

        return 0;
    }

    private static Task ShowAsync(MonitorHost monitor, MonitorFeed feed, bool json, CancellationToken cancellation)
    {
        if (!json && MonitorScreen.Available)
        {
            return MonitorScreen.ShowAsync(monitor, cancellation);
        }

        if (json)
        {
            Output.Json(new { monitor.Address });
        }

        return feed.PrintLogAsync(json ? Console.Error : Console.Out, monitor.Address, cancellation);
    }

    private MonitorOptions Options(ParseResult parsed, SettingsFile settings, MonitorFeed feed)
    {
        IPEndPoint http = HttpEndPoint(parsed.GetRequiredValue(_http));
        BoardSite? boards = parsed.GetValue(_boards) is { } folder ? new BoardSite(folder) : null;
        settings = KeyFlags.Override(settings, parsed, [_tls]).WithBrokerPassword();
        return new MonitorOptions
        {
            Broker = BrokerConnection.Settings(boards is null ? settings : WithBrokerOf(boards.Read(), settings)),
            Boards = boards,
            Calibrator = new ChildCalibrator(),
            Notify = Webhook(parsed.GetValue(_notify) ?? Secrets.Read(NotifyVariable)),
            NotifyFormat = parsed.GetValue(_notifyFormat) is { } format ? Enum.Parse<NoticeFormat>(format, true) : null,
            Network = settings.Text("network"),
            DatabasePath = parsed.GetRequiredValue(_database),
            KeepReadings = Retention(parsed.GetRequiredValue(_keep)),
            HttpAddress = http.Address,
            HttpPort = http.Port,
            AccessToken = parsed.GetValue(_tokenFile) is { } path
                ? TextFile.ReadAllText(path).Trim()
                : Secrets.Read(Secrets.AccessToken),
            Observer = feed.Add,
        };
    }
}
