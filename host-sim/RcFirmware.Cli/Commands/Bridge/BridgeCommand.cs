using System.CommandLine;
using RcFirmware.Cli.Commands.Node;
using RcFirmware.Core.Decisions;
using RcFirmware.Live.Bridge;

namespace RcFirmware.Cli.Commands.Bridge;

internal sealed class BridgeCommand : ICommand
{
    private readonly Option<bool> _json = Output.JsonFlag();

    public IReadOnlyList<string> Examples =>
    [
        "rcnet bridge --broker localhost --topic 'zigbee2mqtt/+' --field temperature,humidity --boards site",
        "rcnet bridge --broker localhost --topic 'tele/+/SENSOR' --field temperature --config network.conf",
        "rcnet bridge --broker localhost --topic '+/sensor/+/state' --field temperature --ignore 'garden*'",
    ];

    public Command Build()
    {
        var command = new Command("bridge", "Run a node for each Zigbee2MQTT, ESPHome or Tasmota sensor on a broker.")
        {
            _json,
        };
        var flags = new BridgeFlags(command);
        command.SetAction((parsed, cancellation) => RunAsync(parsed, flags, cancellation));
        return command;
    }

    private static object Summary(LiveBridge bridge, BridgeSite site, NodeLog log) => new
    {
        site.Sample.Node.Network,
        Nodes = bridge.Nodes.Select(run => new
        {
            Node = run.Settings.Node.Name,
            run.Settings.Node.Id,
            run.Station.Node.LiveNodes,
            Health = NodeLog.Word(run.Station.Node.Health),
            Alarm = run.Station.Node.Alarm != Outcome.None,
            run.Settings.Revision,
        }),
        log.Decisions,
    };

    private async Task<int> RunAsync(ParseResult parsed, BridgeFlags flags, CancellationToken cancellation)
    {
        bool json = parsed.GetValue(_json);
        TimeSpan lifetime = flags.Lifetime(parsed);
        BridgePlan plan = flags.Read(parsed);
        var log = new NodeLog(plan.Site.Sample, json ? Console.Error : Console.Out);
        LiveBridge bridge = plan.Start(log);
        Task logging = log.FollowAsync(bridge.Events);
        await Task.WhenAny(Task.Delay(lifetime, cancellation), logging);
        await bridge.DisposeAsync();
        await logging;
        if (json)
        {
            Output.Json(Summary(bridge, plan.Site, log));
        }

        return 0;
    }
}
