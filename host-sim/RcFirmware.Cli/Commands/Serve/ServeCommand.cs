using System.CommandLine;
using RcFirmware.Cli.Commands.Monitor;
using RcFirmware.Core;

namespace RcFirmware.Cli.Commands.Serve;

internal sealed class ServeCommand : ICommand
{
    private readonly Option<string> _data = new("--data")
    {
        Description = "The site's folder. It remembers the other flags, so the next start needs only this one.",
        HelpName = "FOLDER",
        Required = true,
    };

    private readonly Option<string[]> _forget = new("--forget")
    {
        Description = "Forget a remembered flag, as in --forget notify. It may be repeated.",
        HelpName = "NAME",
    };

    public IReadOnlyList<string> Examples =>
    [
        "rcnet serve --data site",
        "rcnet serve --data site --broker localhost --topic 'zigbee2mqtt/+' --field temperature "
            + "--smallest-change 1 --over 30min --notify https://ntfy.sh/YOUR-TOPIC",
        "rcnet serve --data site --broker-listen 0.0.0.0:1883 --broker-user boards",
    ];

    public Command Build()
    {
        var command = new Command(
            "serve", "Run a whole site: the page, the history, your sensors' nodes and, if you have none, a broker.")
        {
            _data, _forget,
        };
        ServeFlags.AddTo(command);
        var reports = new ReportFlags(command);
        command.SetAction((parsed, cancellation) => RunAsync(parsed, reports, cancellation));
        return command;
    }

    private static async Task WatchAsync(ServedSite site, Func<CancellationToken, Task> print, CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        try
        {
            await await Task.WhenAny(site.FollowFolderAsync(ending.Token), print(ending.Token));
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Being stopped is how a site ends.
        }
        finally
        {
            await ending.CancelAsync();
        }
    }

    // Names only, since a value may be a secret.
    private static void WarnOfOverrides(FlagValues remembered, FlagValues now)
    {
        string[] changed =
            [.. now.Unlike(remembered).Names.Union(remembered.Unlike(now).Names).Where(SetupRoutes.CanChange)];
        if (remembered.Names.Any() && changed.Length > 0)
        {
            Output.Warn($"This start has changed the site's {string.Join(", ", changed)}. The command line overrides "
                + "the page at every start. The site remembers its flags, so a service need not repeat them.");
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, ReportFlags reports, CancellationToken cancellation)
    {
        var data = new DataFolder(parsed.GetRequiredValue(_data));
        FlagValues remembered = data.LoadFlags();
        FlagChange change = ChangeIn(parsed, remembered);
        FlagValues flags = change.ApplyTo(remembered);
        if (reports.Export(parsed, data.History(flags), ServeFlags.Connection(flags), cancellation))
        {
            return 0;
        }

        TimeSpan lifetime = ServeFlags.Lifetime(parsed);
        MonitorFeed feed = reports.NewFeed(parsed);
        data.Create();
        using IDisposable alone = data.Lock();
        await using var site = new ServedSite(data, feed.Add, reports.LogOf(parsed));
        await site.ChangeAsync(change, cancellation);
        WarnOfOverrides(remembered, site.Flags);
        if (site.Boards.Problem is not null && !Directory.Exists(site.Boards.Path) && flags.Has("--topic"))
        {
            Output.Warn($"{site.Boards.Path} has gone, with the site's calibration, so the sensors are not watched. "
                + "Put it back, or give --forget boards to start afresh.");
        }

        if (!site.Boards.Exists && change.Given.Names.FirstOrDefault(DetectionFlags.Contains) is { } early)
        {
            Output.Warn($"{early} waits for sensors: give --topic, or choose them on the page. "
                + "For boards, give it to rcnet provision.");
        }

        await using var setup = new SetupRoutes(site);
        using IDisposable routes = site.Server!.Routes.Add(setup.Map);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(lifetime);
        await WatchAsync(site, ending => reports.PrintAsync(parsed, feed, site.Server.Address, ending), stop.Token);
        return 0;
    }

    // A service repeats its flags at every start. Those that the boards folder has had already are no change.
    private FlagChange ChangeIn(ParseResult parsed, FlagValues remembered)
    {
        FlagValues typed = FlagValues.TypedIn(parsed).Only(ServeFlags.IsRemembered);
        if (typed.Names.FirstOrDefault(name => typed.All[name].Contains("")) is { } empty)
        {
            throw new InputException($"{empty} needs a value. To be rid of it, give --forget {empty.TrimStart('-')}.");
        }

        string[] forgotten = [.. (parsed.GetValue(_forget) ?? []).Select(name => $"--{name.TrimStart('-')}")];
        if (forgotten.FirstOrDefault(name => !ServeFlags.IsRemembered(name)) is { } unknown)
        {
            throw new InputException($"There is no flag {unknown} to forget. See 'rcnet serve --help'.");
        }

        FlagChange change = new FlagChange(typed.Map(ServeFlags.IsPath, Path.GetFullPath), forgotten)
            .WithOneBroker(remembered);
        FlagValues written = remembered.Has("--boards") ? remembered : FlagValues.None;
        FlagValues repeated = change.Given.Only(DetectionFlags.Contains).Without(change.Given.Unlike(written).Names);
        return new FlagChange(change.Given.Without(repeated.Names), [.. change.Forgotten.Where(remembered.Has)]);
    }
}
