using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Problems;

/// <summary>Finds a monitor, or a bridge, that has waited too long for its first node. Safe from any thread.</summary>
internal sealed class EmptyNetworks
{
    // Time to switch boards on, or to choose sensors on the page.
    public static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(10);

    private const string AnyNetwork = "";

    private readonly Lock _guard = new();
    private Dictionary<string, Moment> _emptySince = [];

    /// <summary>Call it only while the broker is connected.</summary>
    /// <param name="heard">The networks that have a node.</param>
    public Problem[] Find(IReadOnlyList<string> heard, IReadOnlyList<BridgeStatus> bridges, Moment now)
    {
        string[] empty = heard.Count == 0 && bridges.Count == 0
            ? [AnyNetwork]
            : [.. bridges.Select(bridge => bridge.Network).Except(heard)];
        lock (_guard)
        {
            _emptySince = empty.ToDictionary(network => network, network => SinceOf(network, heard, now));
            return [.. empty.Where(network => now.Since(_emptySince[network]) >= LongestWait).Select(ProblemOf)];
        }
    }

    private static Problem ProblemOf(string network)
    {
        string cause = network == AnyNetwork
            ? "No node reports to this broker. Check that the nodes run and name this broker, and that its access "
                + "rules let them write rcnet/# and let the monitor read it."
            : $"The bridge of {network} has no node. Check its --topic and --field against what the sensors publish.";
        return new Problem(ProblemKind.NoNodes, [], $"{cause} Until then no alarm is raised, and no heartbeat sent.");
    }

    // A bridge that comes and goes must not start the wait again while there is no node at all.
    private Moment SinceOf(string network, IReadOnlyList<string> heard, Moment now) => heard.Count == 0
        ? _emptySince.Values.Append(now).MinBy(since => since.Steady)
        : _emptySince.GetValueOrDefault(network, now);
}
