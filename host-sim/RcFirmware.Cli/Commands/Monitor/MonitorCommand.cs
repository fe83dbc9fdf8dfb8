using System.CommandLine;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Files;
using RcFirmware.Monitor;
using RcFirmware.Monitor.Hosting;

namespace RcFirmware.Cli.Commands.Monitor;

internal sealed class MonitorCommand : ICommand
{
    private readonly Option<string> _survey = TextFlag.Of(
        "--export-survey",
        "FILE",
        "Write the latest survey's readings as CSV (- for standard output), and exit. Needs no broker.");

    private readonly Option<string> _from =
        TextFlag.Of("--from", "TIME", "Export from this time, such as 2026-03-14T09:30Z.");

    private readonly Option<string> _to = TextFlag.Of("--to", "TIME", "Export up to this time.");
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
            _survey, _from, _to, _jsonLines, _json,
        };
        var flags = new MonitorFlags(command);
        command.SetAction((parsed, cancellation) => RunAsync(parsed, flags, cancellation));
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, MonitorFlags flags, CancellationToken cancellation)
    {
        bool json = parsed.GetValue(_json);
        if (json && parsed.GetValue(_jsonLines))
        {
            throw new InputException("Choose one of --json and --json-lines.");
        }

        Period? range = Period.Parse(parsed.GetValue(_from), parsed.GetValue(_to));
        if (parsed.GetValue(_survey) is { } target)
        {
            SettingsFile settings = flags.Settings(parsed);
            Inputs.Add(flags.TokenFile(parsed));
            Inputs.Add(settings.Text("broker-ca"));
            new MonitorExport(flags.Database(parsed), settings.Text("network"), range)
                .Write(target, json, cancellation);
            return 0;
        }

        if (range is not null)
        {
            throw new InputException("--from and --to are for --export-survey.");
        }

        var feed = new MonitorFeed(parsed.GetValue(_jsonLines));
        await using MonitorHost monitor = await MonitorHost.StartAsync(flags.Read(parsed, feed.Add), cancellation);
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
}
