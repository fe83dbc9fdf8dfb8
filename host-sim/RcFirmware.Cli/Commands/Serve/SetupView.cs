using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.Problems;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>What the setup page shows of a site. It holds no password, and only the host of a secret address.</summary>
internal static class SetupView
{
    public static object Of(ServedSite site)
    {
        BoardsFolder boards = site.Boards;
        MonitorStatus status = site.Monitor?.Status() ?? throw new IOException("The monitor is starting again.");
        return new
        {
            Broker = Broker(site, boards, status.Broker),
            Sensors = Sensors(site.Flags, boards, status),
            Matters = Matters(site.Flags, boards.State),
            Notices = new { Notify = site.Options?.Notify?.Host, Heartbeat = site.Options?.Heartbeat?.Host },
        };
    }

    private static object Broker(ServedSite site, BoardsFolder boards, BrokerStatus status)
    {
        BrokerSettings? settings = site.MonitorsBroker;
        return new
        {
            Chosen = site.Broker is null || site.Flags.Has(ServeFlags.Listen) || boards.Exists,
            status.Address,
            status.Problem,
            settings?.User,
            HasPassword = settings?.Password is not null,
            Tls = settings?.Tls == true,
            BuiltIn = site.Broker is not { Server.EndPoint: var endPoint } broker ? null : new
            {
                endPoint.Port,
                Shared = !IPAddress.IsLoopback(endPoint.Address),
                ReachedAt = AddressesOf(endPoint.Address).Select(address => $"{address}:{endPoint.Port}"),
                broker.UsualPortIsTaken,
            },
        };
    }

    // The interface that has a gateway is the one on the site's network. Others are often a container's or a VPN's.
    private static IEnumerable<IPAddress> AddressesOf(IPAddress listening) => !listening.Equals(IPAddress.Any)
        ? [listening]
        : NetworkInterface.GetAllNetworkInterfaces()
            .Select(each => each.GetIPProperties())
            .Where(each => each.GatewayAddresses.Count > 0)
            .SelectMany(each => each.UnicastAddresses.Select(unicast => unicast.Address))
            .Where(address => address.AddressFamily == AddressFamily.InterNetwork)
            .DefaultIfEmpty(IPAddress.Loopback);

    private static object Sensors(FlagValues flags, BoardsFolder boards, MonitorStatus status)
    {
        string? network = boards.State?.Network;
        return new
        {
            Kind = flags.Has("--topic") ? "bridged" : boards is { Exists: true, IsBridged: false } ? "boards" : null,
            Network = network,
            Nodes = status.Networks.Where(each => each.Name == network)
                .SelectMany(each => each.Nodes.Select(node => node.Name)),
            Topics = flags.All.GetValueOrDefault("--topic", []),
            Field = string.Join(',', flags.All.GetValueOrDefault("--field", [])),
            NodeField = flags["--node-field"],
            Ignored = flags.All.GetValueOrDefault("--ignore", []),
            Folder = boards.Path,
            boards.Problem,
        };
    }

    private static object Matters(FlagValues flags, SiteState? site)
    {
        SettingsFile settings = site?.Settings ?? SettingsFile.Empty;
        Goal? goal = site?.Basis?.Goal;
        bool hasThreshold = FittedKeys.HasThreshold(settings);
        bool calibrated = hasThreshold && site?.Basis?.Origin != SettingsOrigin.Goal;
        return new
        {
            Watched = (site is null ? [] : Quantities.In(settings)).Select(quantity => new
            {
                Quantity = Quantities.NameOf(quantity),
                Change = goal?.SizeOf(quantity),
                Above = LimitOf(settings, Limit.AboveKey, quantity),
                Below = LimitOf(settings, Limit.BelowKey, quantity),
                Calibrated = calibrated,
            }),
            Over = goal?.Over > TimeSpan.Zero ? Durations.Write(goal.Over) : null,
            Detects = hasThreshold || Limit.AnyIn(settings),
            Calibrated = calibrated,
            Learn = flags.Has("--learn") && flags["--learn"] != "false",
            FalseAlarmEvery = flags["--false-alarm-every"],
        };
    }

    private static double? LimitOf(SettingsFile settings, string key, Quantity quantity) => (settings.Text(key) ?? "")
        .Split(',')
        .Select(item => item.Split(':', StringSplitOptions.TrimEntries))
        .Where(item => item.Length == 1 || item[0] == Quantities.NameOf(quantity))
        .Select(item => (double?)Literal.Number(item[^1]))
        .FirstOrDefault(limit => double.IsFinite(limit!.Value));
}
