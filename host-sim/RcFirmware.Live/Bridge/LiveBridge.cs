using System.Diagnostics;
using System.Threading.Channels;
using RcFirmware.Core;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Bridge;

/// <summary>Runs a node for each sensor that publishes on a broker. One thread serves them all.</summary>
internal sealed class LiveBridge : IAsyncDisposable
{
    // Retained messages come in a burst, whose sensors should start together.
    private const int GatherSensorsMs = 500;
    private const int MessagesPerTurn = 1000;

    private readonly Stopwatch _uptime = Stopwatch.StartNew();
    private readonly Channel<NodeEvent> _events = NodeEvent.NewChannel();
    private readonly CancellationTokenSource _stop = new();
    private readonly BridgeSite _site;
    private readonly SensorFeed _feed;
    private readonly SensorFinder _finder;
    private readonly BridgeNetwork _network;
    private readonly Task _running;
    private volatile bool _detecting = true;
    private int _started;
    private long _allStartedMs;

    /// <param name="stateFolder">Where nodes keep the settings that come over the air.</param>
    public LiveBridge(BridgeOptions options, BridgeSite site, string stateFolder)
    {
        _site = site;
        _feed = new SensorFeed(site.Sample.Broker!, options.Subscriptions, _events.Writer);
        _finder = new SensorFinder(options, () => _uptime.Elapsed, Tell);
        _network = new BridgeNetwork(stateFolder, _events.Writer);
        _running =
            Task.WhenAll(_feed.RunAsync(_stop.Token), Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning));
    }

    /// <summary>
    /// A slow reader loses the oldest. It ends when the bridge stops, with the exception if one stopped it.
    /// </summary>
    public ChannelReader<NodeEvent> Events => _events.Reader;

    public IReadOnlyList<NodeRun> Nodes => _network.Runs;

    /// <summary>
    /// Stops, having sent the decisions that wait and <c>offline</c> if the broker takes them promptly.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        _detecting = false;
        await NodeRun.FlushAsync(() => Nodes);
        await _stop.CancelAsync();
        await _running;
        await _network.LeaveAsync(forGood: true);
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
                    _finder.Take(message);
                }

                StartNewSensors();
                Thread.Sleep(_network.Poll(_uptime.ElapsedMilliseconds, _detecting));
            }
        }
        catch (Exception error)
        {
            _events.Writer.TryComplete(error);
        }
    }

    private void StartNewSensors()
    {
        if (_finder.Sensors.Count == _started)
        {
            _allStartedMs = _uptime.ElapsedMilliseconds;
        }
        else if (_uptime.ElapsedMilliseconds - _allStartedMs >= GatherSensorsMs)
        {
            BridgedSensor[] found = [.. _finder.Sensors.Skip(_started)];
            _started += found.Length;
            Register([.. found.Select(sensor => sensor.Name)]);
            _network.Add([.. found.SelectMany(Prepare)]);
            if (_site.Sample.Node.Detection.Rule == SharingRule.Totals && _started > DetectionSettings.MaxTotalsNodes)
            {
                Tell($"rule = totals counts at most {DetectionSettings.MaxTotalsNodes} sensors, "
                    + $"and there are {_started}. "
                    + "Calibrate with the default rule, or leave some out with --ignore.");
            }
        }
    }

    // One sensor's trouble must not stop the others' nodes.
    private void Register(string[] names)
    {
        try
        {
            _site.Add(names);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            Tell($"{string.Join(", ", names)} could not be added to the site's settings: {error.Message}");
        }
    }

    private IEnumerable<(SettingsFile, ISensor)> Prepare(BridgedSensor sensor)
    {
        if (_site.IsUncalibrated(sensor.Name))
        {
            Tell($"The calibration does not know {sensor.Name}, so it runs on the common sigma, "
                + "and may raise false alarms. "
                + "Calibrate again with it, or leave it out with --ignore.");
        }

        try
        {
            SettingsFile own = _site.Of(sensor.Name) ?? throw new InputException("it has no id.");
            _ = new StationSettings(own);
            return [(own, sensor)];
        }
        catch (InputException error)
        {
            Tell($"{sensor.Name} is left out: {error.Message}");
            return [];
        }
    }

    private void Tell(string sentence) => _events.Writer.TryWrite(new BridgeNote(sentence));
}
