using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>
/// Times our own nodes' messages. They have no wall clock, and each counts from its own boot. A node's count is set
/// against the capture's time, or against the other nodes' if there is none, and set again whenever it strays.
/// </summary>
internal sealed class NodeClocks(TimeZoneInfo? zone)
{
    // A capture's times may be whole seconds, and a broker may be a little late.
    private const double StraySeconds = 2;

    private readonly WrittenTimes _written = new(DateOrder.YearFirst, zone);
    private readonly Dictionary<string, (double Boot, double Running)> _nodes = [];
    private double _latestSeconds;

    /// <summary>The time to give the message, as text.</summary>
    /// <param name="runningSeconds">Since the node's boot.</param>
    public string TimeOf(string node, double runningSeconds, string arrival)
    {
        double? arrivalSeconds = SecondsOf(arrival);
        if (arrivalSeconds is null && arrival.Length > 0)
        {
            return arrival;
        }

        bool steady = _nodes.TryGetValue(node, out (double Boot, double Running) clock)
            && runningSeconds >= clock.Running;
        bool resent = steady && runningSeconds == clock.Running;
        if (!steady
            || (!resent && Math.Abs(clock.Boot + runningSeconds - (arrivalSeconds ?? double.NaN)) > StraySeconds))
        {
            // After a reboot the time must move on, even if no other node has spoken.
            double now = arrivalSeconds ?? _latestSeconds + (_nodes.ContainsKey(node) ? StraySeconds / 2 : 0);
            clock.Boot = now - runningSeconds;
        }

        _nodes[node] = (clock.Boot, runningSeconds);
        _latestSeconds = Math.Max(_latestSeconds, clock.Boot + runningSeconds);
        return UnixTime.TicksOf(clock.Boot + runningSeconds) is long ticks
            ? $"{new DateTime(ticks):yyyy-MM-dd'T'HH:mm:ss.fff}Z"
            : "";
    }

    private double? SecondsOf(string arrival)
    {
        if (NumberFormat.Plain(arrival) is double number)
        {
            return number * UnixTime.UnitSeconds(number);
        }

        // Other forms need the whole column to be read.
        return TimeSpelling.Of(arrival) is { Fields: null, LacksYear: false } && _written.TicksOf(arrival) is long ticks
            ? (double)(ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerSecond
            : null;
    }
}
