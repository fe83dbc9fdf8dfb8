using RcFirmware.Core.Hosting;

namespace RcFirmware.Core.Board;

/// <summary>
/// One turn of each of a board's three threads. One detects, one keeps Wi-Fi and the broker, and one watches over
/// both and drives the pins. Each turn takes the uptime, and gives the milliseconds to sleep.
/// </summary>
public sealed class BoardLoops
{
    private const int DetectingThread = 0;
    private const int ConnectingThread = 1;
    private const int Threads = 2;

    private const int OfflinePollMs = 250;
    private const int ReviewEveryMs = 1000;
    private const int CompactHeapEveryMs = 10_000;

    private readonly Station _station;
    private readonly WifiKeeper _wifi;
    private readonly WifiLink? _link;
    private readonly IBoardHardware _hardware;
    private readonly Supervisor _supervisor;
    private readonly Indicators _indicators;
    private long _wifiDueMs;
    private long _reviewedAtMs = -ReviewEveryMs;
    private long _heapDueMs;

    /// <param name="link">Null where frames travel over MQTT.</param>
    public BoardLoops(Station station, SensorGuard sensor, WifiKeeper wifi, WifiLink? link, IBoardHardware hardware)
    {
        _station = station;
        _wifi = wifi;
        _link = link;
        _hardware = hardware;
        _supervisor = new Supervisor(Threads, station.Node.Settings.Id);
        _indicators = new Indicators(station, sensor, wifi, hardware);
        station.WatchHeap(hardware.CompactHeap);
    }

    /// <summary>Null until <see cref="Supervise"/> finds that the board must reboot.</summary>
    public string? RebootReason { get; private set; }

    public int Detect(long uptimeMs)
    {
        _supervisor.Beat(DetectingThread);
        int waitMs = _station.Poll(uptimeMs);
        return _link is null ? waitMs : _link.Receive(_station, waitMs);
    }

    public int Connect(long uptimeMs)
    {
        if (uptimeMs >= _wifiDueMs)
        {
            // Joining may take 20 s, after which this uptime would be stale.
            _supervisor.Beat(ConnectingThread);
            _wifiDueMs = uptimeMs + _wifi.Poll(uptimeMs);
            return 0;
        }

        // Without Wi-Fi the reporter may notice that its connection is lost, but it does not try for another.
        return _station.Reporter is { } reporter && (_wifi.IsOnline || reporter.IsOnline)
            ? reporter.Poll(uptimeMs)
            : OfflinePollMs;
    }

    public int Supervise(long uptimeMs)
    {
        // An uptime that has gone backwards is a reason to reboot, and must be looked at too.
        if (uptimeMs - _reviewedAtMs is >= ReviewEveryMs or < 0)
        {
            _reviewedAtMs = uptimeMs - (uptimeMs % ReviewEveryMs);
            Review(uptimeMs);
        }

        _indicators.SetPins(uptimeMs);
        return Signals.MsToNextEdge(uptimeMs);
    }

    private void Review(long uptimeMs)
    {
        _indicators.ReviewStatus();
        RebootReason = ReasonToReboot(uptimeMs);

        // Only a collection tells what is free. Compacting too keeps room for the longest message.
        if (uptimeMs >= _heapDueMs)
        {
            _heapDueMs = uptimeMs + CompactHeapEveryMs;
            _station.FreeHeap = _hardware.CompactHeap();
        }
    }

    private string? ReasonToReboot(long uptimeMs)
    {
        if (_station.WantsRestart)
        {
            return "new settings have come over the air";
        }

        return _wifi.NeedsReboot ? "Wi-Fi has been rejoined many times" : _supervisor.Check(uptimeMs);
    }
}
