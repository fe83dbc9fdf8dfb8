using System.Diagnostics;
using System.Threading.Channels;
using RcFirmware.Core.Reporting;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Live.Bridge;

/// <summary>Runs a node for each sensor that publishes on a broker. One thread serves them all.</summary>
internal sealed class LiveBridge : IAsyncDisposable
{
    private const int MessagesPerTurn = 1000;

    private static readonly TimeSpan ReportEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan NewsEvery = TimeSpan.FromSeconds(1);

    private readonly Stopwatch _uptime = Stopwatch.StartNew();
    private readonly Channel<NodeEvent> _events = NodeEvent.NewChannel();
    private readonly CancellationTokenSource _stop = new();
    private readonly string _reportTopic;
    private readonly SensorFeed _feed;
    private readonly SensorNodes _nodes;
    private readonly Task _running;
    private volatile bool _detecting = true;
    private (TimeSpan Time, int NewsCount) _reported = (TimeSpan.Zero, -1);

    /// <param name="stateFolder">Where nodes keep the settings that come over the air.</param>
    public LiveBridge(BridgeOptions options, BridgeSite site, string stateFolder)
    {
        _reportTopic = BridgeReport.TopicOf(site.Sample.Node);
        _feed = new SensorFeed(site.Broker, options.Subscriptions, _events.Writer);
        _nodes = new SensorNodes(options, site, stateFolder, _events.Writer) { OnEnded = Retire };
        _running =
            Task.WhenAll(_feed.RunAsync(_stop.Token), Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning));
    }

    /// <summary>
    /// A slow reader loses the oldest. It ends when the bridge stops, with the exception if one stopped it.
    /// </summary>
    public ChannelReader<NodeEvent> Events => _events.Reader;

    public IReadOnlyList<NodeRun> Nodes => _nodes.Network.Runs;

    /// <summary>Takes messages from before it started, as if the broker had retained them.</summary>
    public void CatchUp(IEnumerable<SensorMessage> earlier)
    {
        foreach (SensorMessage message in earlier)
        {
            _feed.Add(message with { Retained = true });
        }
    }

    /// <summary>
    /// Stops, having sent the decisions that wait and <c>offline</c> if the broker takes them promptly.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        _detecting = false;
        await NodeRun.FlushAsync(() => Nodes);
        await _stop.CancelAsync();
        await _running;
        await _nodes.Network.LeaveAsync(forGood: true);
        _nodes.Save();
        _events.Writer.TryComplete();
        _stop.Dispose();
    }

    private void Run()
    {
        try
        {
            while (!_stop.IsCancellationRequested)
            {
                for (int taken = 0; taken < MessagesPerTurn && _feed.Messages.TryRead(out var message); taken++)
                {
                    _nodes.Take(message with { Time = _uptime.Elapsed, Date = DateTimeOffset.UtcNow });
                }

                int waitMs = _nodes.Poll(_uptime.Elapsed, _detecting);
                Report(_uptime.Elapsed);
                Thread.Sleep(waitMs);
            }
        }
        catch (Exception error)
        {
            _events.Writer.TryComplete(error);
        }
    }

    private void Report(TimeSpan now)
    {
        if (now - _reported.Time >= (_nodes.NewsCount == _reported.NewsCount ? ReportEvery : NewsEvery))
        {
            _reported = (now, _nodes.NewsCount);
            BridgeReport report = _nodes.Report() with { RefusedTopics = _feed.Refused };
            _feed.Publish(_reportTopic, report.ToJson(), retain: false);
            _nodes.Save();
        }
    }

    // Clearing its status takes the node off the monitor's page.
    private void Retire(NodeRun run)
    {
        run.LeaveAsync(forGood: true).Wait();
        _feed.Publish(Topics.RootOf(run.Settings.Node) + "status", "", retain: true);
    }
}
