using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Problems;

/// <summary>Finds the topics that a broker keeps from a bridge.</summary>
internal static class RefusedSubscriptions
{
    public static IEnumerable<Problem> Find(IEnumerable<BridgeStatus> bridges) =>
        from bridge in bridges
        where bridge.RefusedTopics.Count > 0
        select new Problem(
            ProblemKind.RefusedSubscription,
            [],
            $"The broker does not let the bridge of {bridge.Network} read {Phrases.List(bridge.RefusedTopics)}, so "
                + "what is published there is missed. Allow that in its access rules, and restart the bridge.");
}
