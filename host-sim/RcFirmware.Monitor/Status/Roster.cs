using System.Text.Json;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

/// <summary>The nodes of every network on the broker, within fixed limits. Safe from any thread.</summary>
internal sealed class Roster
{
    public const int MaxNetworks = 32;
    public const int MaxNodes = 1000;
    private static readonly TimeSpan EvictableAfter = TimeSpan.FromHours(1);
    private static readonly TimeSpan EvictEvery = TimeSpan.FromMinutes(1);

    private readonly Lock _guard = new();
    private readonly Dictionary<string, Dictionary<string, WatchedNode>> _networks = [];
    private readonly HashSet<(string Network, string Node)> _unsaved = [];
    private int _nodeCount;
    private Moment _lastEvicted;

    /// <summary>Takes back a node that the history remembers.</summary>
    public void Restore(string network, string node, string memory, Moment now)
    {
        lock (_guard)
        {
            NodeMemory remembered = JsonSerializer.Deserialize<NodeMemory>(memory, MonitorJson.Format)!;
            Admit(network, node, WatchedNode.Restore(node, remembered, now));
        }
    }

    /// <summary>Adds a node that should report, so that it is missed if it never does.</summary>
    public void Expect(string network, string node, Moment now)
    {
        lock (_guard)
        {
            FindOrAdmit(network, node, now);
        }
    }

    /// <summary>False when there is no room for the message's node.</summary>
    /// <param name="keep">A reading that the history should hold.</param>
    public bool TryHear(Message message, Moment now, out StoredReading? keep)
    {
        keep = null;
        lock (_guard)
        {
            if (message is StatusMessage { Online: null })
            {
                _ = Retire(message.Network, message.Node);
                return true;
            }

            if (FindOrAdmit(message.Network, message.Node, now) is not { } node)
            {
                return false;
            }

            switch (message)
            {
                case StatusMessage { Online: bool online }:
                    node.SetOnline(online, now.Steady);
                    break;
                case StateMessage state:
                    node.Hear(state.State, now.Steady);
                    keep = node.Sampler.Take(state, now.Steady);
                    break;
                case SurveyMessage survey:
                    node.Hear(survey, now.Steady);
                    keep = node.Sampler.Take(survey, now.Steady);
                    break;
            }

            keep = keep is null ? null : keep with { Time = now.WallOf(keep.Time) };
            return true;
        }
    }

    /// <summary>Takes a node off the page until it reports again. False if there is no such node.</summary>
    public bool Retire(string network, string node) => Change(network, node, found => found.Retired = true);

    public void MarkChecked(string network, string node, NewRound round) =>
        Change(network, node, found => found.MarkChecked(round));

    public List<(string Network, NodeStatus[] Nodes)> Status(Moment now)
    {
        lock (_guard)
        {
            return [.. InOrder(_networks).Select(network => (network.Key, Status(network.Key, now))).Where(HasNodes)];
        }

        static bool HasNodes((string Network, NodeStatus[] Nodes) network) => network.Nodes.Length > 0;
    }

    public NodeStatus[] Status(string network, Moment now)
    {
        lock (_guard)
        {
            IEnumerable<WatchedNode> nodes =
                InOrder(_networks.GetValueOrDefault(network, [])).Select(node => node.Value);
            return [.. nodes.Where(node => !node.Retired).Select(node => node.Status(now))];
        }
    }

    /// <summary>What the history should now remember. A null memory means that the node is forgotten.</summary>
    /// <param name="everyone">Include the nodes of which only routine details have changed.</param>
    public List<(string Network, string Node, string? Memory)> TakeUnsaved(Moment now, bool everyone)
    {
        List<(string Network, string Node, NodeMemory? Memory)> unsaved;
        lock (_guard)
        {
            _unsaved.UnionWith(everyone ? Everyone().Select(entry => (entry.Network, entry.Name)) : []);
            unsaved = [.. _unsaved.Select(key => (key.Network, key.Node, Find(key.Network, key.Node)?.Memory(now)))];
            _unsaved.Clear();
        }

        return [.. unsaved.Select(entry => (entry.Network, entry.Node, Json(entry.Memory)))];

        static string? Json(NodeMemory? memory) =>
            memory is null ? null : JsonSerializer.Serialize(memory, MonitorJson.Format);
    }

    // People expect node-2 before node-10.
    private static IEnumerable<KeyValuePair<string, T>> InOrder<T>(Dictionary<string, T> named) => named
        .OrderBy(entry => entry.Key.TrimEnd("0123456789".ToCharArray()), StringComparer.OrdinalIgnoreCase)
        .ThenBy(entry => entry.Key.Length)
        .ThenBy(entry => entry.Key, StringComparer.Ordinal);

    private IEnumerable<(string Network, string Name, WatchedNode Node)> Everyone() =>
        _networks.SelectMany(network => network.Value.Select(node => (network.Key, node.Key, node.Value)));

    private WatchedNode? Find(string network, string node) =>
        _networks.GetValueOrDefault(network)?.GetValueOrDefault(node);

    private bool Change(string network, string node, Action<WatchedNode> change)
    {
        lock (_guard)
        {
            if (Find(network, node) is not { } found)
            {
                return false;
            }

            change(found);
            _unsaved.Add((network, node));
            return true;
        }
    }

    private WatchedNode? FindOrAdmit(string network, string node, Moment now)
    {
        if (Find(network, node) is { } known)
        {
            return known;
        }

        if (!HasRoom(network))
        {
            EvictSilentNodes(now);
        }

        return Admit(network, node, new WatchedNode(node, now.Steady));
    }

    private WatchedNode? Admit(string network, string name, WatchedNode node)
    {
        if (!HasRoom(network))
        {
            return null;
        }

        _networks.TryAdd(network, []);
        _nodeCount++;
        _unsaved.Add((network, name));
        return _networks[network][name] = node;
    }

    private bool HasRoom(string network) =>
        _nodeCount < MaxNodes && (_networks.Count < MaxNetworks || _networks.ContainsKey(network));

    // Only when room is short: otherwise a dead node must stay in view until someone deals with it.
    private void EvictSilentNodes(Moment now)
    {
        if (now.Since(_lastEvicted) < EvictEvery)
        {
            return;
        }

        _lastEvicted = now;
        foreach ((string network, string name, _) in Everyone()
            .Where(entry => entry.Node.Retired || now.Steady - entry.Node.LastActive > EvictableAfter)
            .ToList())
        {
            _networks[network].Remove(name);
            _nodeCount--;
            _unsaved.Add((network, name));
            if (_networks[network].Count == 0)
            {
                _networks.Remove(network);
            }
        }
    }
}
