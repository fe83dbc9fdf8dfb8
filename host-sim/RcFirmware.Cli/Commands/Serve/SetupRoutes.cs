using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Mqtt;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.Web;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>The setup page. It changes the same flags as the command line, and they are checked the same way.</summary>
internal sealed class SetupRoutes(ServedSite site) : IAsyncDisposable
{
    // Room for the names of many sensors.
    private const int MostBodyBytes = 64 * 1024;

    // No flag that names a file is among them, nor any that says who may see the page.
    private static readonly string[] Changeable =
    [
        "--broker", ServeFlags.Listen, "--broker-user", "--broker-password", "--broker-tls",
        "--topic", "--field", "--node-field", "--ignore",
        "--quantity", "--smallest-change", "--over", "--alarm-above", "--alarm-below",
        "--learn", "--false-alarm-every", "--notify", "--notify-format", "--heartbeat",
    ];

    private readonly SensorSearch _search = new();

    public static bool CanChange(string flag) => Changeable.Contains(flag);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.Get("/setup", context => PageFiles.SendAsync(context, "guide.html"));
        routes.Get("/page/setup", DescribeAsync);
        routes.Post("/page/setup", ChangeAsync);
        routes.Get("/page/setup/sensors", SensorsAsync);
    }

    public ValueTask DisposeAsync() => _search.DisposeAsync();

    private static FlagChange ChangeIn(Dictionary<string, string[]?> asked)
    {
        if (asked.Keys.Except(Changeable).FirstOrDefault() is { } other)
        {
            throw new InputException($"The page cannot change {other}.");
        }

        if (asked.FirstOrDefault(flag => flag.Value?.Any(string.IsNullOrEmpty) == true).Key is { } empty)
        {
            throw new InputException($"{empty} needs a value.");
        }

        return new FlagChange(
            new FlagValues(asked.Where(flag => flag.Value is not null)!),
            [.. asked.Where(flag => flag.Value is null).Select(flag => flag.Key)]);
    }

    private Task DescribeAsync(HttpContext context) => context.JsonAsync(SetupView.Of(site));

    private async Task SensorsAsync(HttpContext context) => await context.JsonAsync(
        await _search.FindAsync(site, context.Text("topic"), context.Text("field"), context.Text("nodeField")));

    // The body gives each flag its values, or null to forget it.
    private async Task ChangeAsync(HttpContext context)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MostBodyBytes;
        FlagChange change = ChangeIn(await context.BodyAsync<Dictionary<string, string[]?>>());
        if (change.Given.Has("--broker"))
        {
            await TryBrokerAsync(change.WithOneBroker(site.Flags).ApplyTo(site.Flags), context.RequestAborted);
        }

        // A visitor who leaves must not leave the site half changed.
        SiteBridge? before = site.Bridge;
        await site.ChangeAsync(change, CancellationToken.None);
        if (site.Bridge is { } bridge && bridge != before)
        {
            // Otherwise it would wait for each sensor's next report, which may be an hour away.
            bridge.CatchUp(_search.HeardOn(site.MonitorsBroker!));
        }

        await DescribeAsync(context);
    }

    // A slip of the finger must not take a running site off its broker.
    private async Task TryBrokerAsync(FlagValues flags, CancellationToken cancellation)
    {
        BrokerSettings broker = BrokerConnection.Settings(ServeFlags.Connection(flags));
        if (broker.Host is "localhost" or "127.0.0.1" && broker.Port == site.Broker?.Server.EndPoint.Port)
        {
            throw new InputException(
                $"{BrokerAccess.Address(broker)} is the built-in broker. No other broker listens on that port here.");
        }

        if (await BrokerTrial.FailureAsync(broker, cancellation) is { } failure)
        {
            throw new InputException($"The broker at {BrokerAccess.Address(broker)} cannot be used: {failure}.");
        }
    }
}
