using RcFirmware.Core.Hosting;

namespace RcFirmware.Core.Board;

/// <summary>
/// One turn of each of a board's three threads. One detects, one keeps Wi-Fi and the broker, and one watches over
/// both and drives the pins. Each turn takes the uptime, and gives the milliseconds to sleep.
/// </summary>
/// <param name="link">Null where frames travel over MQTT.</param>
public sealed class BoardLoops(
    Station station, SensorGuard sensor, WifiKeeper wifi, WifiLink? link, IBoardHardware hardware)
{
    private const int DetectingThread = 0;
    private const int ConnectingThread = 1;
    private const int Threads = 2;

    private const int OfflinePollMs = 250;
    private const int ReviewEveryMs = 1000;
    private const int CompactHeapEveryMs = 10_000;

    private readonly Supervisor _supervisor = new(Threads, station.Node.Settings.Id);
    private readonly Indicators _indicators = new(station, sensor, wifi, hardware);
    private long _wifiDueMs;
    private long _reviewedAtMs = -ReviewEveryMs;
    private long _heapDueMs;

    /// <summary>Null until <see cref="Supervise"/> finds that the board must reboot.</summary>
    public string? RebootReason { get; private set; }

    public int Detect(long uptimeMs)
    {
        _supervisor.Beat(DetectingThread);
        int waitMs = station.Poll(uptimeMs);
        return link is null ? waitMs : link.Receive(station, waitMs);
    }

    public int Connect(long uptimeMs)
    {
        if (uptimeMs >= _wifiDueMs)
        {
            // Joining may take 20 s, after which this uptime would be stale.
            _supervisor.Beat(ConnectingThread);
            _wifiDueMs = uptimeMs + wifi.Poll(uptimeMs);
            return 0;
        }

        // Without Wi-Fi the reporter may notice that its connection is lost, but it does not try for another.
        return station.Reporter is { } reporter && (wifi.IsOnline || reporter.IsOnline)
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
            station.FreeHeap = hardware.CompactHeap();
        }
    }

    private string? ReasonToReboot(long uptimeMs)
    {
        if (station.WantsRestart)
        {
            return "new settings have come over the air";
        }

        return wifi.NeedsReboot ? "Wi-Fi has been rejoined many times" : _supervisor.Check(uptimeMs);
    }
}
