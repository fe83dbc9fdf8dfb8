using System.Diagnostics;
using System.Security.Cryptography;
using System.Threading.Channels;
using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Live;

/// <summary>A running <see cref="Station"/>, on the two threads that a board gives it too.</summary>
internal sealed class LiveNode : IAsyncDisposable
{
    private const int ConflictReviewMs = 1000;

    // Ctrl+C allows a command two seconds in all.
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(800);

    private readonly Station _station;
    private readonly UdpLink? _link;
    private readonly BrokerClient? _broker;
    private readonly Stopwatch _uptime = Stopwatch.StartNew();
    private readonly Channel<NodeEvent> _events = Channel.CreateBounded<NodeEvent>(new BoundedChannelOptions(1000) { FullMode = BoundedChannelFullMode.DropOldest });
    private readonly Task _detecting;
    private readonly Task _reporting;
    private volatile ConditionChanged _latest;
    private volatile bool _stopDetecting;
    private volatile bool _stopReporting;

    /// <summary>Starts the node. The sensor and the link stay the caller's to dispose.</summary>
    /// <param name="link">Null where frames travel over MQTT.</param>
    public LiveNode(StationSettings settings, ISensor sensor, UdpLink? link)
    {
        _link = link;
        _broker = settings.Broker is { } broker ? new BrokerClient(broker) : null;
        long seed = BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long)));
        _station = new Station(settings, sensor, link, _broker, DesktopFrameMac.For(settings.Node), seed) { OnDecision = NoteDecision };
        _latest = new ConditionChanged(default, NodeCondition.Of(_station.Node, ""));
        _detecting = Run(Detect);
        _reporting = _station.Reporter is { } reporter ? Run(() => Report(reporter)) : Task.CompletedTask;
    }

    /// <summary>A slow reader loses the oldest. It ends when the node stops, with the exception if one stopped it.</summary>
    public ChannelReader<NodeEvent> Events => _events.Reader;

    public NodeCondition Condition => _latest.After;

    /// <summary>The statistic, or the estimate. Read it once the node has stopped.</summary>
    public double Statistic => _station.Node.Statistic;

    public bool IsOnline => _station.Reporter?.IsOnline ?? false;

    public int WaitingDecisions => _station.Reporter?.WaitingDecisions ?? 0;

    public long Frames(Verdict verdict) => _station.Node.Frames(verdict);

    /// <summary>Stops as a power cut would, and leaves it to the broker to publish the will.</summary>
    public async Task KillAsync()
    {
        await StopAsync();
        _broker?.Dispose();
    }

    /// <summary>Stops, having sent the decisions that wait and <c>offline</c> if the broker takes them promptly.</summary>
    public async ValueTask DisposeAsync()
    {
        _stopDetecting = true;
        for (var waited = Stopwatch.StartNew(); IsOnline && WaitingDecisions > 0 && !_stopReporting && waited.Elapsed < Grace;)
        {
            await Task.Delay(10);
        }

        await StopAsync();
        await (_broker?.LeaveAsync(Grace) ?? Task.CompletedTask);
        _broker?.Dispose();
    }

    private static string DescribeConflicts(Node node) => string.Join("; ",
        from id in Enumerable.Range(1, NodeSettings.MaxId)
        let conflict = node.ConflictWith(id)
        where conflict != Conflict.None
        select conflict == Conflict.DuplicateId ? $"two nodes have id {id}" : $"node {id} has other detection settings");

    private async Task StopAsync()
    {
        _stopDetecting = _stopReporting = true;

        // A sensor's file may block its thread for good.
        await Task.WhenAny(Task.WhenAll(_detecting, _reporting), Task.Delay(Grace));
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
                _events.Writer.TryComplete(error);
            }
        },
        TaskCreationOptions.LongRunning);

    private void Detect()
    {
        // One byte more than any frame, so that a longer datagram is not cut to a valid length.
        byte[] frame = new byte[Frame.MaxBytes + 1];
        string conflicts = "";
        long reviewedMs = 0;
        while (!_stopDetecting)
        {
            long now = _uptime.ElapsedMilliseconds;
            int waitMs = _station.Poll(now);
            if (now - reviewedMs >= ConflictReviewMs)
            {
                (conflicts, reviewedMs) = (DescribeConflicts(_station.Node), now);
            }

            if (NodeCondition.Of(_station.Node, conflicts) is var condition && condition != Condition)
            {
                _events.Writer.TryWrite(_latest = new ConditionChanged(Condition, condition));
            }

            if (_link is null)
            {
                Thread.Sleep(waitMs);
            }
            else if (_link.TryReceive(frame, waitMs, out int length, out long source))
            {
                _station.Receive(frame, length, source);
            }
        }
    }

    private void Report(Reporter reporter)
    {
        (bool Online, string? Failure) told = (false, null);
        while (!_stopReporting)
        {
            int waitMs = reporter.Poll(_uptime.ElapsedMilliseconds);
            if (told != (reporter.IsOnline, reporter.Failure))
            {
                told = (reporter.IsOnline, reporter.Failure);
                _events.Writer.TryWrite(new ConnectionChanged(told.Failure));
            }

            Thread.Sleep(waitMs);
        }
    }

    private void NoteDecision()
    {
        Decision decision = _station.Node.LatestDecision;
        _events.Writer.TryWrite(new Decided(decision.Round, decision.Outcome, decision.FirstName(), decision.Statistic));
    }
}
