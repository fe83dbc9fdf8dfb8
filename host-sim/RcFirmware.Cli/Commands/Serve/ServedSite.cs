using RcFirmware.Cli.Commands.Bridge;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor;
using RcFirmware.Monitor.Hosting;
using RcFirmware.Monitor.Web;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>
/// Keeps a broker, a bridge and a monitor running as the flags and the boards folder call for. A change restarts
/// only the parts that it concerns, and the web server stays up throughout.
/// </summary>
/// <param name="observer">Hears the monitor's events.</param>
/// <param name="output">Takes the lines of the broker and the bridge.</param>
internal sealed class ServedSite(DataFolder data, Action<MonitorEvent> observer, TextWriter output) : IAsyncDisposable
{
    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(3);

    private readonly SemaphoreSlim _changing = new(1);
    private BoardSite? _boards;
    private FlagValues? _monitorFlags;
    private string? _lastFailure;
    private bool _stopped;

    public FlagValues Flags { get; private set; } = data.LoadFlags();

    public BuiltInBroker? Broker { get; private set; }

    public SiteBridge? Bridge { get; private set; }

    public MonitorHost? Monitor { get; private set; }

    /// <summary>Those of the latest monitor.</summary>
    public MonitorOptions? Options { get; private set; }

    /// <summary>Null until the first change has started the site.</summary>
    public WebServer? Server { get; private set; }

    /// <summary>Null while it is named only in a boards folder that cannot be read.</summary>
    public BrokerSettings? MonitorsBroker => Options?.Broker ?? Boards.State?.Broker;

    public BoardsFolder Boards => BoardsOf(Flags);

    // With a part missing, and nothing listed to say why, it is better to exit and be started again.
    private bool IsWhole =>
        Monitor is not null && (Bridge is not null || !Flags.Has("--topic") || Boards.Problem is not null);

    /// <summary>Runs the site with the change, and remembers it. If that fails, all is as it was.</summary>
    public async Task ChangeAsync(FlagChange change, CancellationToken cancellation)
    {
        await _changing.WaitAsync(cancellation);
        try
        {
            ObjectDisposedException.ThrowIf(_stopped, this);
            await ChangeOrUndoAsync(change.WithOneBroker(Flags), cancellation);
        }
        finally
        {
            Server?.Resume();
            _changing.Release();
        }
    }

    /// <summary>Takes up a boards folder that appears, or is mended. It ends only by an exception.</summary>
    public async Task FollowFolderAsync(CancellationToken cancellation)
    {
        while (Bridge is not { Running.IsFaulted: true })
        {
            await Task.Delay(CheckEvery, cancellation);
            try
            {
                await ChangeAsync(FlagChange.None, cancellation);
                _lastFailure = null;
            }
            catch (Exception error) when (IsExpected(error) && IsWhole)
            {
                LogOnce(error.Message);
            }
        }

        await Bridge.Running;
    }

    public async ValueTask DisposeAsync()
    {
        await _changing.WaitAsync();
        _stopped = true;
        _changing.Release();
        await StopAllAsync();
        Server?.Resume();
        await (Server?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    private static bool IsExpected(Exception error) =>
        error is InputException or IOException or UnauthorizedAccessException;

    private BoardsFolder BoardsOf(FlagValues flags)
    {
        string path = data.Boards(flags);
        return BoardsFolder.Read(_boards = _boards?.Folder == path ? _boards : new BoardSite(path), flags, Flags);
    }

    private async Task ChangeOrUndoAsync(FlagChange change, CancellationToken cancellation)
    {
        FlagValues wanted = change.ApplyTo(Flags);
        BoardsFolder boards = BoardsOf(wanted);
        bool revised = DetectionFlags.Write(change, wanted, boards);
        wanted = boards.State is not null && !Flags.Has("--boards") ? WithoutUnwritten(wanted, change) : wanted;
        bool wasRunning = Monitor is not null;
        try
        {
            wanted = await RunWithAsync(wanted, change, cancellation);
            if (!wanted.SameAs(Flags) || !wasRunning)
            {
                Remember(wanted);
            }
        }
        catch (Exception error) when (IsExpected(error))
        {
            if (revised)
            {
                using var edit = new SiteEdit(boards.Path);
                edit.Settings.Restore(boards.State!.Settings.ToArray(), boards.State.Basis);
                edit.Save("Back, after a change that could not be run");
            }

            if (wasRunning && change != FlagChange.None)
            {
                await RunWithAsync(Flags, FlagChange.None, cancellation);
            }

            throw;
        }

        await (revised ? PublishAsync() : Task.CompletedTask);
    }

    // Flags that waited for a folder are not in one that provision made, and must not pass for being in force.
    private FlagValues WithoutUnwritten(FlagValues flags, FlagChange change)
    {
        string[] unwritten = [.. flags.Names.Where(DetectionFlags.Contains).Except(change.Given.Names)];
        if (unwritten.Length > 0)
        {
            Log($"The boards have their own settings. To change them, give {string.Join(", ", unwritten)} again.");
        }

        return flags.Without(unwritten);
    }

    /// <summary>Gives the flags, with what has been chosen for them and must not change at the next start.</summary>
    private async Task<FlagValues> RunWithAsync(FlagValues flags, FlagChange change, CancellationToken cancellation)
    {
        BoardsFolder boards = BoardsOf(flags);
        await RunBrokerAsync(flags, boards);
        FlagValues reaching = Broker?.Reach(flags) ?? flags;
        BridgePlan? plan = NeedsNewBridge(reaching, boards) ? SiteBridge.Plan(reaching, boards, change) : null;
        boards = plan is null ? boards : BoardsOf(flags);
        await RunMonitorAsync(reaching, boards, cancellation);
        Broker?.Server.ReleaseDecisions();
        if (plan is not null || !flags.Has("--topic"))
        {
            await StopBridgeAsync();
            Bridge = plan is null ? null : new SiteBridge(plan, reaching, boards, output);
        }

        // Once nodes rely on the built-in broker, it keeps its port.
        bool reliedOn = flags.Has(ServeFlags.Listen) || boards.Broker == Broker?.Server.Address;
        flags = Broker is not null && reliedOn ? flags.With(ServeFlags.Listen, $"{Broker.Server.EndPoint}") : flags;
        return boards.State is null ? flags : flags.With("--boards", boards.Path);
    }

    private bool NeedsNewBridge(FlagValues flags, BoardsFolder boards) =>
        flags.Has("--topic") && boards.Problem is null && Bridge?.Follows(flags, boards) != true;

    private async Task RunBrokerAsync(FlagValues flags, BoardsFolder boards)
    {
        // A folder that has just become unreadable says nothing new about the broker.
        bool unknown = boards.Problem is not null && Monitor is not null && flags.SameAs(Flags);
        BrokerPlan? plan = unknown ? null : BrokerPlan.For(flags, boards, Broker?.Server.Address);
        if (unknown || (Broker?.Follows(plan) ?? plan is null))
        {
            return;
        }

        await StopAllAsync();
        if (plan is not null)
        {
            Broker = await BuiltInBroker.StartAsync(plan, data, Log);
            Log($"The built-in broker listens at {Broker.Server.EndPoint}.");
        }
    }

    private async Task RunMonitorAsync(FlagValues flags, BoardsFolder boards, CancellationToken cancellation)
    {
        flags = flags.Only(name => ServeFlags.IsMonitors(name) && !DetectionFlags.Contains(name))
            .With("--db", data.History(flags));
        flags = boards.Exists ? flags.With("--boards", boards.Path) : flags.Without(ServeFlags.NeedBoards);
        if (Monitor is not null && flags.SameAs(_monitorFlags))
        {
            return;
        }

        MonitorOptions options = ServeFlags.ReadMonitor(flags, observer) with { HasSetupPage = true };
        if (Server is null)
        {
            Server = new WebServer(options);
            await Server.StartAsync(cancellation);
        }

        await StopMonitorAsync();
        Monitor = await MonitorHost.StartAsync(options, Server, cancellation);
        (Options, _monitorFlags) = (options, flags);
    }

    // A full disk must not keep a site from starting with the flags that it has already.
    private void Remember(FlagValues flags)
    {
        try
        {
            data.SaveFlags(flags);
        }
        catch (IOException error) when (flags.SameAs(Flags))
        {
            Log(error.Message);
        }

        Flags = flags;
    }

    private async Task PublishAsync()
    {
        try
        {
            await Monitor!.PublishSettingsAsync();
        }
        catch (Exception error) when (IsExpected(error))
        {
            Log($"The new settings are saved, but have not reached the nodes yet. {error.Message}");
        }
    }

    // In this order, the bridge's last decisions still reach the history.
    private async Task StopAllAsync()
    {
        await StopBridgeAsync();
        Broker?.Server.HoldDecisions();
        await StopMonitorAsync();
        (BuiltInBroker? broker, Broker) = (Broker, null);
        await (broker?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    private ValueTask StopBridgeAsync()
    {
        (SiteBridge? bridge, Bridge) = (Bridge, null);
        return bridge?.DisposeAsync() ?? ValueTask.CompletedTask;
    }

    private ValueTask StopMonitorAsync()
    {
        Server?.Pause();
        (MonitorHost? monitor, Monitor) = (Monitor, null);
        return monitor?.DisposeAsync() ?? ValueTask.CompletedTask;
    }

    private void LogOnce(string failure)
    {
        if (failure != _lastFailure)
        {
            Log(_lastFailure = failure);
        }
    }

    private void Log(string sentence) =>
        output.WriteLine($"{MonitorJson.Iso(DateTimeOffset.UtcNow)} {Words.Printable(sentence)}");
}
