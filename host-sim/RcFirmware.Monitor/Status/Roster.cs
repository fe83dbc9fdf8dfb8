using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

internal sealed record NodeSeries(string Node, Point[] Points);

/// <summary>The nodes of every network on the broker, within fixed limits. Safe from any thread.</summary>
internal sealed class Roster
{
    public const int MaxNetworks = 32;
    public const int MaxNodes = 1000;
    public const int MaxChartedNodes = 64;
    private static readonly TimeSpan EvictableAfter = TimeSpan.FromHours(1);
    private static readonly TimeSpan EvictEvery = TimeSpan.FromMinutes(1);

    private readonly Lock _guard = new();
    private readonly Dictionary<string, Dictionary<string, WatchedNode>> _networks = [];
    private int _nodeCount;
    private DateTimeOffset _lastEvicted;

    /// <summary>False when there is no room for the message's node.</summary>
    /// <param name="keep">A reading that the history should hold.</param>
    public bool TryHear(Message message, DateTimeOffset now, out double? keep)
    {
        keep = null;
        lock (_guard)
        {
            if (message is StatusMessage { Online: null })
            {
                Remove(message.Network, message.Node);
                return true;
            }

            WatchedNode? node = FindOrAdmit(message, now);
            switch (message)
            {
                case StatusMessage { Online: bool online }:
                    node?.SetOnline(online, now);
                    break;
                case StateMessage { State: var state } when node?.Hear(state, now) == true:
                    keep = state.Reading;
                    break;
                case SurveyMessage survey:
                    node?.Hear(survey, now);
                    keep = survey.Reading;
                    break;
            }

            return node is not null;
        }
    }

    public List<(string Network, NodeStatus[] Nodes)> Status(DateTimeOffset now)
    {
        lock (_guard)
        {
            return [.. InOrder(_networks).Select(network => (network.Key, InOrder(network.Value).Select(node => node.Value.Status(now)).ToArray()))];
        }
    }

    public NodeSeries[] Series(string network)
    {
        lock (_guard)
        {
            return [.. InOrder(_networks.GetValueOrDefault(network, [])).Take(MaxChartedNodes).Select(node => new NodeSeries(node.Key, node.Value.Series.ToArray()))];
        }
    }

    // People expect node-2 before node-10.
    private static IEnumerable<KeyValuePair<string, T>> InOrder<T>(Dictionary<string, T> named) => named
        .OrderBy(entry => entry.Key.TrimEnd("0123456789".ToCharArray()), StringComparer.OrdinalIgnoreCase)
        .ThenBy(entry => entry.Key.Length)
        .ThenBy(entry => entry.Key, StringComparer.Ordinal);

    private WatchedNode? FindOrAdmit(Message message, DateTimeOffset now)
    {
        if (_networks.GetValueOrDefault(message.Network)?.GetValueOrDefault(message.Node) is { } known)
        {
            return known;
        }

        if (!HasRoom(message.Network))
        {
            EvictSilentNodes(now);
        }

        if (!HasRoom(message.Network))
        {
            return null;
        }

        _networks.TryAdd(message.Network, []);
        _nodeCount++;
        return _networks[message.Network][message.Node] = new WatchedNode(message.Node, now);
    }

    private bool HasRoom(string network) => _nodeCount < MaxNodes && (_networks.Count < MaxNetworks || _networks.ContainsKey(network));

    // Only when room is short: otherwise a dead node must stay in view until someone deals with it.
    private void EvictSilentNodes(DateTimeOffset now)
    {
        if ((now - _lastEvicted).Duration() < EvictEvery)
        {
            return;
        }

        _lastEvicted = now;
        _networks
            .SelectMany(network => network.Value.Where(node => now - node.Value.LastActive > EvictableAfter).Select(node => (Network: network.Key, Node: node.Key)))
            .ToList()
            .ForEach(silent => Remove(silent.Network, silent.Node));
    }

    private void Remove(string network, string node)
    {
        if (_networks.TryGetValue(network, out Dictionary<string, WatchedNode>? nodes) && nodes.Remove(node))
        {
            _nodeCount--;
            if (nodes.Count == 0)
            {
                _networks.Remove(network);
            }
        }
    }
}
