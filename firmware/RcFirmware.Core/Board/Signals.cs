using RcFirmware.Core.Decisions;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Sensing;

namespace RcFirmware.Core.Board;

/// <summary>What a board shows on its LED and its alarm pin. These change nothing in the node, so any thread may ask.</summary>
public static class Signals
{
    /// <summary>How often the LED must be refreshed.</summary>
    public const int StepMs = 50;

    private const int CycleMs = 5000;
    private const int BlinkMs = 500;
    private const int LitMs = 150;

    public static Status StatusOf(Station station, WifiKeeper wifi) =>
        station.Node.Health is not (Health.Ok or Health.DuplicateId) ? Status.SensorFault
        : !wifi.IsOnline ? Status.NoWifi
        : station.Reporter is { IsOnline: false } ? Status.NoBroker
        : station.Node.LiveNodes == 1 || station.Node.Health == Health.DuplicateId ? Status.Alone
        : Status.Ok;

    /// <summary>Whether a change stands, or the last test chose h1.</summary>
    public static bool IsAlarmed(Node node) => node.Alarm != Outcome.None || node.LatestDecision.Outcome == Outcome.H1;

    /// <summary>The LED blinks the status's number every five seconds.</summary>
    public static bool IsLit(Status status, long uptimeMs) => uptimeMs % CycleMs < (int)status * BlinkMs && uptimeMs % BlinkMs < LitMs;
}
