using RcFirmware.Core.Decisions;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Sensing;

namespace RcFirmware.Core.Board;

/// <summary>What a board shows on its pins. These change nothing in the node, so any thread may ask.</summary>
public static class Signals
{
    /// <summary>A time between refreshes that misses no blink of the LED.</summary>
    public const int StepMs = 50;

    private const int CycleMs = 5000;
    private const int BlinkMs = 500;
    private const int LitMs = 150;
    private const int HeartbeatMs = 1000;

    /// <summary>Of several faults, the one to mend first.</summary>
    public static Status StatusOf(Station station, WifiKeeper wifi)
    {
        Node node = station.Node;
        if (SensorGuard.IsSensorFault(node.Health))
        {
            return Status.SensorFault;
        }

        if (!wifi.IsOnline)
        {
            return Status.NoWifi;
        }

        if (station.Reporter is { IsOnline: false })
        {
            return Status.NoBroker;
        }

        return node.LiveNodes == 1 || node.Health == Health.DuplicateId ? Status.Alone : Status.Ok;
    }

    /// <summary>The status in words, for the serial port.</summary>
    public static string Describe(Status status) => status switch
    {
        Status.Ok => "ok",
        Status.BadSettings => "bad settings",
        Status.SensorFault => "sensor fault",
        Status.NoWifi => "no Wi-Fi",
        Status.NoBroker => "no broker",
        Status.Alone => "alone, or id taken",
        _ => "out of memory",
    };

    /// <summary>Whether a change stands, or the last test chose h1.</summary>
    public static bool IsAlarmed(Node node) => node.Alarm != Outcome.None || node.LatestDecision.Outcome == Outcome.H1;

    /// <summary>The LED blinks the status's number every five seconds.</summary>
    public static bool IsLit(Status status, long uptimeMs) =>
        uptimeMs % CycleMs < (int)status * BlinkMs && uptimeMs % BlinkMs < LitMs;

    /// <summary>A square wave for an external watchdog. It stops when the interpreter does.</summary>
    public static bool IsHeartbeatHigh(long uptimeMs) => uptimeMs % HeartbeatMs < HeartbeatMs / 2;

    /// <summary>How long the LED and the heartbeat stay as they are, at the least.</summary>
    internal static int MsToNextEdge(long uptimeMs)
    {
        int intoBlinkMs = (int)(uptimeMs % BlinkMs);
        return (intoBlinkMs < LitMs ? LitMs : BlinkMs) - intoBlinkMs;
    }
}
