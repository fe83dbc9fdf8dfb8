using System.CommandLine;
using System.Globalization;
using System.Net;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Monitor;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.Hosting;

namespace RcFirmware.Cli.Commands.Monitor;

internal sealed class MonitorCommand : ICommand
{
    private readonly Option<string> _http = new("--http")
    {
        Description = "The page's port on loopback (0 picks a free one), or ADDRESS:PORT, which needs an access token.",
        HelpName = "PORT",
        DefaultValueFactory = _ => "8080",
    };

    private readonly Option<string> _database = new("--db") { Description = "The history, in SQLite.", HelpName = "FILE", DefaultValueFactory = _ => "rcnet-monitor.db" };
    private readonly Option<string> _keep = new("--keep-readings") { Description = "How long readings are kept. Decisions are kept for ever.", HelpName = "TIME", DefaultValueFactory = _ => "30d" };
    private readonly Option<string> _tokenFile = new("--access-token-file") { Description = $"A file that holds the token that visitors must give. Or set {Secrets.AccessToken}.", HelpName = "FILE" };
    private readonly Option<string> _survey = new("--export-survey") { Description = "Write the history's survey readings as CSV (- for standard output), and exit. Needs no broker.", HelpName = "FILE" };
    private readonly Option<string> _tls = KeyFlags.Switch("broker-tls", "Connect with TLS.");
    private readonly Option<bool> _jsonLines = new("--json-lines") { Description = "Print each event as one line of JSON." };
    private readonly Option<bool> _json = Output.JsonFlag();

    public IReadOnlyList<string> Examples =>
    [
        "rcnet monitor --broker localhost:1883 --http 8080 --db history.db",
        "rcnet monitor --config network.conf",
        "rcnet monitor --broker localhost:1883 --json-lines",
        "rcnet monitor --db history.db --export-survey survey.csv",
    ];

    public Command Build()
    {
        var command = new Command("monitor", "Watch a network through a broker: a web page, a terminal view and a history.")
        {
            _http, _database, _keep, _tokenFile, _survey, _jsonLines, _json, _tls,
        };
        SettingsFlags settings = new SettingsFlags(command)
            .Describe("broker", "The MQTT broker, as HOST:PORT.")
            .Describe("broker-user", "The user name at the broker.")
            .Describe("broker-password", $"Its password. {Secrets.BrokerPassword} or the settings file keeps it off the command line.")
            .Describe("broker-ca", "A PEM file of the authority that signed the broker's certificate.")
            .Describe("network", "Watch or export this network alone, rather than all.");
        command.SetAction((parsed, cancellation) => RunAsync(parsed, settings.Read(parsed), cancellation));
        return command;
    }

    private static IPEndPoint HttpEndPoint(string text) => text switch
    {
        _ when ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port) => new(IPAddress.Loopback, port),
        _ when IPEndPoint.TryParse(text.Replace("localhost:", "127.0.0.1:"), out IPEndPoint? endPoint) && text.EndsWith($":{endPoint.Port}", StringComparison.Ordinal) => endPoint,
        _ => throw new InputException($"--http must be a port, or an address and a port as in 0.0.0.0:8080, not '{text}'."),
    };

    private static TimeSpan Retention(string text) => Literal.DurationMs(text) is >= 60e3 and <= 100 * 365 * 864e5 and double milliseconds
        ? TimeSpan.FromMilliseconds(milliseconds)
        : throw new InputException($"--keep-readings must be a time from 1min to 100y, such as 30d, not '{text}'.");

    private async Task<int> RunAsync(ParseResult parsed, SettingsFile settings, CancellationToken cancellation)
    {
        bool json = parsed.GetValue(_json);
        if (json && parsed.GetValue(_jsonLines))
        {
            throw new InputException("Choose one of --json and --json-lines.");
        }

        if (parsed.GetValue(_survey) is { } target)
        {
            MonitorExport.Survey(parsed.GetRequiredValue(_database), settings.Text("network"), target, json, cancellation);
            return 0;
        }

        var feed = new MonitorFeed(parsed.GetValue(_jsonLines));
        await using MonitorHost monitor = await MonitorHost.StartAsync(Options(parsed, settings, feed), cancellation);
        try
        {
            await (parsed.GetValue(_jsonLines) ? feed.PrintJsonAsync(monitor.Address, cancellation)
                : json || !MonitorScreen.Available ? LogAsync(monitor, feed, json, cancellation)
                : MonitorScreen.ShowAsync(monitor, cancellation));
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // Being stopped is how a monitor ends.
        }

        return 0;
    }

    private static Task LogAsync(MonitorHost monitor, MonitorFeed feed, bool json, CancellationToken cancellation)
    {
        if (json)
        {
            Output.Json(new { monitor.Address });
        }

        return feed.PrintLogAsync(json ? Console.Error : Console.Out, monitor.Address, cancellation);
    }

    private MonitorOptions Options(ParseResult parsed, SettingsFile settings, MonitorFeed feed)
    {
        IPEndPoint http = HttpEndPoint(parsed.GetRequiredValue(_http));
        return new MonitorOptions
        {
            Broker = BrokerConnection.Settings(KeyFlags.Override(settings, parsed, [_tls]).WithBrokerPassword()),
            Network = settings.Text("network"),
            DatabasePath = parsed.GetRequiredValue(_database),
            KeepReadings = Retention(parsed.GetRequiredValue(_keep)),
            HttpAddress = http.Address,
            HttpPort = http.Port,
            AccessToken = parsed.GetValue(_tokenFile) is { } path ? TextFile.ReadAllText(path).Trim() : Secrets.Read(Secrets.AccessToken),
            Observer = feed.Add,
        };
    }
}
