using RcFirmware.Cli.Commands.Bridge;
using RcFirmware.Cli.Commands.Node;
using RcFirmware.Desktop.Messages;
using RcFirmware.Live.Boards;
using RcFirmware.Live.Bridge;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>The running bridge of a site, and the flags that it was started with.</summary>
internal sealed class SiteBridge : IAsyncDisposable
{
    private static readonly string[] BrokerKeys = ["broker-user", "broker-password", "broker-tls", "broker-ca"];

    private readonly LiveBridge _bridge;
    private readonly FlagValues _startedWith;

    public SiteBridge(BridgePlan plan, FlagValues flags, BoardsFolder boards, TextWriter output)
    {
        var log = new NodeLog(plan.Site.Sample, output);
        Options = plan.Options;
        _startedWith = NeedRestart(flags, boards);
        _bridge = plan.Start(log);
        Running = log.FollowAsync(_bridge.Events);
    }

    public BridgeOptions Options { get; }

    /// <summary>Ends with the exception, if one stops the bridge.</summary>
    public Task Running { get; }

    /// <summary>Checks the flags, and makes the boards folder if there is none.</summary>
    public static BridgePlan Plan(FlagValues flags, BoardsFolder boards, FlagChange change)
    {
        if (boards.State is null)
        {
            return ServeFlags.ReadBridge(flags.With("--boards", boards.Path));
        }

        // The folder remembers the login too, and would offer it to the next broker.
        bool moved = flags.Has("--broker") && flags["--broker"] != boards.Broker;
        string[] forgotten = [.. BrokerKeys.Where(key => moved || change.Forgotten.Contains($"--{key}"))];
        if (boards.IsBridged && forgotten.Any(key => boards.State.Connection.Text(key) is not null))
        {
            using var edit = new SiteEdit(boards.Path);
            Array.ForEach(forgotten, edit.Settings.Unset);
            edit.Save("rcnet serve");
        }

        return ServeFlags.ReadBridge(flags.Only(name => !DetectionFlags.Contains(name)).With("--boards", boards.Path));
    }

    public bool Follows(FlagValues flags, BoardsFolder boards) => NeedRestart(flags, boards).SameAs(_startedWith);

    /// <inheritdoc cref="LiveBridge.CatchUp"/>
    public void CatchUp(IEnumerable<SensorMessage> earlier) => _bridge.CatchUp(earlier);

    public async ValueTask DisposeAsync()
    {
        await _bridge.DisposeAsync();
        await Running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // Other settings reach the nodes over the air, and they keep their baselines. The quantities say what to read.
    private static FlagValues NeedRestart(FlagValues flags, BoardsFolder boards) => flags
        .Only(name => ServeFlags.IsBridges(name) && !DetectionFlags.Contains(name))
        .With("--boards", boards.Path)
        .WithDefault("--quantity", boards.State?.Settings.Text("quantity"));
}
