using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RcFirmware.Core;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Web;

/// <summary>
/// The present. Routes under <c>/api</c> are for users' scripts too; those under <c>/page</c> may change.
/// </summary>
internal sealed class StatusRoutes(Watcher watcher, MonitorOptions options)
{
    private const int UnacknowledgedOnPage = 3;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.Get("/api/status", context => context.JsonAsync(watcher.Status()));
        routes.Get("/page/view", ViewAsync);
        routes.Post("/api/nodes/retire", RetireAsync);
        routes.Post("/api/notify/test", TestAsync);
        if (options.Demo is { } demo)
        {
            routes.Post("/page/demo", context => DemoRoute.ApplyAsync(context, demo));
        }
    }

    /// <summary>The network that a request names, which it need not do while there is only one.</summary>
    public static string NetworkOf(HttpContext context, Watcher watcher) =>
        context.Network() ?? watcher.Roster.Status(watcher.Clock.Now) switch
        {
            [var only] => only.Network,
            _ => throw new InputException("Name the network, as in ?network=home."),
        };

    private Task ViewAsync(HttpContext context)
    {
        MonitorStatus status = watcher.Status();
        NetworkStatus? network = status.Networks.FirstOrDefault(network => network.Name == context.Network())
            ?? status.WorstFirst().FirstOrDefault();
        StoredAlarm[]? unacknowledged = network is not { Unacknowledged: > 0 }
            ? null
            : watcher.History.Recall(history =>
                Alarms.Unacknowledged(history, network.Name, UnacknowledgedOnPage).ToArray());
        return context.JsonAsync(new
        {
            status.Time,
            status.Broker,
            status.HistoryProblem,
            status.Messages,
            status.Problems,
            status.Bridges,
            Networks = status.Networks.Select(other =>
                new { other.Name, other.Verdict, other.Unacknowledged, Problems = other.Problems.Count }),
            Network = network,
            Unacknowledged = unacknowledged ?? [],
            Notify = watcher.Notifier.Host,
            Heartbeat = watcher.Notifier.HeartbeatHost,
            options.HasSetupPage,
            HasBoards = options.Boards is not null,
            Demo = options.Demo is null ? null : DemoRoute.Describe(options.Demo),
        });
    }

    private Task RetireAsync(HttpContext context)
    {
        string network = NetworkOf(context, watcher);
        string node = context.Text("node") ?? throw new InputException("Name the node, as in ?node=hall.");
        if (!watcher.Roster.Retire(network, node))
        {
            throw new KeyNotFoundException($"The network '{network}' has no node '{node}'.");
        }

        watcher.Review();
        return context.JsonAsync(new { network, Retired = node });
    }

    private async Task TestAsync(HttpContext context)
    {
        string message = await watcher.Notifier.TestAsync(context.RequestAborted);
        await context.JsonAsync(new { SentTo = watcher.Notifier.Host, message });
    }
}
