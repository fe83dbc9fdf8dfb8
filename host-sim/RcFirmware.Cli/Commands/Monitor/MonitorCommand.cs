using System.CommandLine;
using RcFirmware.Desktop.Files;
using RcFirmware.Monitor.Hosting;

namespace RcFirmware.Cli.Commands.Monitor;

internal sealed class MonitorCommand : ICommand
{
    public IReadOnlyList<string> Examples =>
    [
        "rcnet monitor --broker localhost:1883 --http 8080 --db history.db",
        "rcnet monitor --boards boards --notify https://ntfy.sh/YOUR-TOPIC",
        "rcnet monitor --broker localhost:1883 --json-lines",
        "rcnet monitor --db history.db --export-survey survey.csv",
    ];

    public Command Build()
    {
        var command = new Command("monitor", "Watch and run a network from a web page, and keep its history.");
        var flags = new MonitorFlags(command);
        var reports = new ReportFlags(command);
        command.SetAction((parsed, cancellation) => RunAsync(parsed, flags, reports, cancellation));
        return command;
    }

    private static async Task<int> RunAsync(
        ParseResult parsed, MonitorFlags flags, ReportFlags reports, CancellationToken cancellation)
    {
        Inputs.Add(flags.TokenFile(parsed));
        if (reports.Export(parsed, flags.Database(parsed), flags.Settings(parsed), cancellation))
        {
            return 0;
        }

        MonitorFeed feed = reports.NewFeed(parsed);
        await using MonitorHost monitor = await MonitorHost.StartAsync(flags.Read(parsed, feed.Add), cancellation);
        try
        {
            await (reports.IsForPeople(parsed) && MonitorScreen.Available
                ? MonitorScreen.ShowAsync(monitor, cancellation)
                : reports.PrintAsync(parsed, feed, monitor.Address, cancellation));
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // Being stopped is how a monitor ends.
        }

        return 0;
    }
}
