using System.CommandLine;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Files;
using RcFirmware.Monitor;

namespace RcFirmware.Cli.Commands.Monitor;

/// <summary>The flags that say what <c>monitor</c> and <c>serve</c> print, or export in place of running.</summary>
internal sealed class ReportFlags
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

    public ReportFlags(Command command) => Array.ForEach<Option>([_survey, _from, _to, _jsonLines, _json], command.Add);

    public bool IsForPeople(ParseResult parsed) => !parsed.GetValue(_json) && !parsed.GetValue(_jsonLines);

    /// <summary>Where lines for people go.</summary>
    public TextWriter LogOf(ParseResult parsed) => IsForPeople(parsed) ? Console.Out : Console.Error;

    public MonitorFeed NewFeed(ParseResult parsed) => new(everything: parsed.GetValue(_jsonLines));

    /// <summary>Checks the flags, and makes the export if they ask for one. False if they do not.</summary>
    public bool Export(ParseResult parsed, string database, SettingsFile settings, CancellationToken cancellation)
    {
        if (parsed.GetValue(_json) && parsed.GetValue(_jsonLines))
        {
            throw new InputException("Choose one of --json and --json-lines.");
        }

        Period? range = Period.Parse(parsed.GetValue(_from), parsed.GetValue(_to));
        if (parsed.GetValue(_survey) is not { } target)
        {
            return range is null ? false : throw new InputException("--from and --to are for --export-survey.");
        }

        Inputs.Add(settings.Text("broker-ca"));
        new MonitorExport(database, settings.Text("network"), range)
            .Write(target, parsed.GetValue(_json), cancellation);
        return true;
    }

    /// <summary>Prints the page's address, and then the events as they come.</summary>
    public Task PrintAsync(ParseResult parsed, MonitorFeed feed, Uri address, CancellationToken cancellation)
    {
        if (parsed.GetValue(_jsonLines))
        {
            return feed.PrintJsonAsync(address, cancellation);
        }

        if (parsed.GetValue(_json))
        {
            Output.Json(new { address });
        }

        return feed.PrintLogAsync(LogOf(parsed), address, cancellation);
    }
}
