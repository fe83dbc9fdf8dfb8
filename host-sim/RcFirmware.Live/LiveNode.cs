using System.Diagnostics;
using System.Threading.Channels;
using RcFirmware.Core;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Live;

/// <summary>A running <see cref="Station"/>, on the two threads that a board gives it too.</summary>
internal sealed class LiveNode : IAsyncDisposable
{
    private const int ReviewMs = 1000;

    private readonly Func<NodeRun> _start;
    private readonly UdpLink? _link;
    private readonly Stopwatch _uptime = Stopwatch.StartNew();
    private readonly Channel<NodeEvent> _events = NodeEvent.NewChannel();
    private readonly Lock _restarting = new();
    private readonly Task _detecting;
    private readonly Task _reporting;
    private volatile NodeRun _run;
    private volatile ConditionChanged _latest;
    private volatile bool _stopDetecting;
    private volatile bool _stopReporting;

    /// <summary>
    /// Starts a node whose settings never change. The sensor and the link stay the caller's to dispose.
    /// </summary>
    /// <param name="link">Null where frames travel over MQTT.</param>
    public LiveNode(StationSettings settings, ISensor sensor, UdpLink? link)
        : this(() => new NodeRun(settings, sensor, link), link)
    {
    }

    /// <summary>Starts a node that takes settings over the air, if its own allow that.</summary>
    /// <param name="stateFolder">Where it keeps them.</param>
    public LiveNode(SettingsFile own, string stateFolder, ISensor sensor, UdpLink? link)
        : this(() => NodeRun.Start(own, stateFolder, sensor, link), link)
    {
    }

    private LiveNode(Func<NodeRun> start, UdpLink? link)
    {
        (_start, _link) = (start, link);
        _run = Start();
        _latest = new ConditionChanged(default, NodeCondition.Of(_run.Station.Node, ""));
        _detecting = Run(Detect);
        _reporting = _run.Station.Reporter is null ? Task.CompletedTask : Run(Report);
    }

    /// <summary>
    /// A slow reader loses the oldest. It ends when the node stops, with the exception if one stopped it.
    /// </summary>
    public ChannelReader<NodeEvent> Events => _events.Reader;

    /// <summary>Those in force.</summary>
    public StationSettings Settings => _run.Settings;

    public NodeCondition Condition => _latest.After;

    /// <summary>The statistic, or the estimate. Read it once the node has stopped.</summary>
    public double Statistic => _run.Station.Node.Statistic;

    public bool IsOnline => _run.IsOnline;

    public int WaitingDecisions => _run.WaitingDecisions;

    public long Frames(Verdict verdict) => _run.Station.Node.Frames(verdict);

    /// <summary>Stops as a power cut would, and leaves it to the broker to publish the will.</summary>
    public async Task KillAsync()
    {
        await StopAsync();
        _run.Dispose();
    }

    /// <summary>
    /// Stops, having sent the decisions that wait and <c>offline</c> if the broker takes them promptly.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        _stopDetecting = true;
        await NodeRun.FlushAsync(() => _stopReporting ? [] : [_run]);
        await StopAsync();
        await _run.LeaveAsync(forGood: true);
    }

    private static string DescribeConflicts(Node node) => string.Join("; ",
        from id in Enumerable.Range(1, NodeSettings.MaxId)
        let conflict = node.ConflictWith(id)
        where conflict != Conflict.None
        select conflict == Conflict.DuplicateId
            ? $"two nodes have id {id}"
            : $"node {id} has other detection settings");

    private NodeRun Start()
    {
        NodeRun run = _start();
        run.Station.OnDecision = () => _events.Writer.TryWrite(Decided.Of(run.Station.Node.LatestDecision));
        return run;
    }

    private void Restart()
    {
        lock (_restarting)
        {
            _run.LeaveAsync(forGood: false).Wait();
            _run = Start();
        }
    }

    private async Task StopAsync()
    {
        _stopDetecting = _stopReporting = true;

        // A sensor's file may block its thread for good.
        await Task.WhenAny(Task.WhenAll(_detecting, _reporting), Task.Delay(NodeRun.Grace));
        _events.Writer.TryComplete();
    }

    private Task Run(Action loop) => Task.Factory.StartNew(
        () =>
        {
            try
            {
                loop();
            }
            catch (Exception error)
            {
                // Half a node would go on saying that it is online.
                _stopDetecting = _stopReporting = true;
                _run.Remote?.Fail(error.Message);
                _events.Writer.TryComplete(error);
            }
        },
        TaskCreationOptions.LongRunning);

    private void Detect()
    {
        // One byte more than any frame, so that a longer datagram is not cut to a valid length.
        byte[] frame = new byte[Frame.MaxBytes + 1];
        string conflicts = "";
        string? refusal = null;
        long reviewedMs = 0;
        StationSettings settings = Settings;
        while (!_stopDetecting)
        {
            long now = _uptime.ElapsedMilliseconds;
            Station station = _run.Station;
            int waitMs = station.Poll(now);
            if (now - reviewedMs >= ReviewMs)
            {
                (conflicts, reviewedMs) = (DescribeConflicts(station.Node), now);
                refusal = _run.TellRefusal(refusal, _events.Writer);
            }

            if (station.Settings != settings)
            {
                _events.Writer.TryWrite(new Updated(settings = station.Settings));
            }

            if (NodeCondition.Of(station.Node, conflicts) is var condition && condition != Condition)
            {
                _events.Writer.TryWrite(_latest = new ConditionChanged(Condition, condition));
            }

            if (station.WantsRestart)
            {
                Restart();
            }
            else if (_link is null)
            {
                Thread.Sleep(waitMs);
            }
            else if (_link.TryReceive(frame, waitMs, out int length, out long source))
            {
                station.Receive(frame, length, source);
            }
        }
    }

    private void Report()
    {
        (bool Online, string? Failure) told = (false, null);
        while (!_stopReporting)
        {
            int waitMs;
            (bool Online, string? Failure) found;
            lock (_restarting)
            {
                waitMs = _run.Station.Reporter!.Poll(_uptime.ElapsedMilliseconds);
                found = (_run.IsOnline, _run.Station.Reporter.Failure);
            }

            // A new run is neither until its first attempt has ended.
            if (found != told && found != (false, null))
            {
                told = found;
                _events.Writer.TryWrite(new ConnectionChanged(told.Failure));
            }

            Thread.Sleep(waitMs);
        }
    }
}
