using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Notifying;

/// <summary>A problem has lasted long enough to be worth telling someone.</summary>
/// <param name="Network">Empty if the monitor knows of none.</param>
internal sealed record ProblemFound(DateTimeOffset Time, string Network, Problem Problem) : MonitorEvent(Time);

/// <summary>A problem that was found has been gone for a while.</summary>
/// <param name="Problem">Its kind, and the nodes for which it has ended. It has no text.</param>
internal sealed record ProblemEnded(DateTimeOffset Time, string Network, Problem Problem) : MonitorEvent(Time);

/// <summary>Tells of a problem once it has lasted, and of its end once it has been gone for a while.</summary>
internal sealed class ProblemTracker
{
    // Longer than a board takes to restart with new settings.
    public static readonly TimeSpan Lasting = TimeSpan.FromSeconds(20);
    public static readonly TimeSpan Gone = TimeSpan.FromSeconds(30);

    // After an outage, nodes take up to half a minute to try the broker again.
    private static readonly TimeSpan Reconnecting = TimeSpan.FromSeconds(45);

    private readonly HistoryFile _file;
    private readonly Notifier _notifier;
    private readonly Dictionary<Key, Moment> _firstSeen = [];
    private readonly Dictionary<Key, Moment> _foundAndLastSeen = [];

    // Fewer than were found, if there was no webhook at the time.
    private readonly HashSet<Key> _notified;
    private Moment _lastOutage;

    public ProblemTracker(HistoryFile file, Notifier notifier, Moment now)
    {
        (_file, _notifier, _notified) = (file, notifier, file.Read(Notified));
        foreach (Key key in _notified)
        {
            _foundAndLastSeen[key] = now;
        }
    }

    /// <summary>Queues a notice for each problem that has just been found or has ended, and gives those.</summary>
    public List<MonitorEvent> Review(MonitorStatus status, Moment now)
    {
        _lastOutage = status.Broker.Connected ? _lastOutage : now;
        List<MonitorEvent> news = [];
        HashSet<Key> present = [];
        foreach ((string network, Problem problem) in Listed(status))
        {
            Key[] keys = [.. problem.Subjects.Select(subject => new Key(network, problem.Kind, subject))];
            present.UnionWith(keys);
            Array.ForEach(keys, key => _firstSeen.TryAdd(key, now));
            if (keys.Any(key => !_foundAndLastSeen.ContainsKey(key) && HasLasted(key, now)))
            {
                news.Add(new ProblemFound(now.Wall, network, problem));
                Array.ForEach(keys, key => _foundAndLastSeen[key] = now);
            }

            if (keys.Any(key => _foundAndLastSeen.ContainsKey(key) && !_notified.Contains(key)))
            {
                Notify(network, problem, [.. keys.Where(_foundAndLastSeen.ContainsKey)], now);
            }
        }

        _firstSeen.Keys.Except(present).ToList().ForEach(key => _firstSeen.Remove(key));
        Key[] goingOn = [.. _foundAndLastSeen.Keys.Where(key => present.Contains(key) || IsUnknown(key, status))];
        Array.ForEach(goingOn, key => _foundAndLastSeen[key] = now);

        Key[][] gone = [.. _foundAndLastSeen.Keys.Where(key => now.Since(_foundAndLastSeen[key]) >= Gone)
            .GroupBy(key => (key.Network, key.Kind), (_, keys) => keys.ToArray())];
        return [.. news, .. gone.Select(keys => End(keys, status, now)).OfType<ProblemEnded>()];
    }

    // Each network lists the monitor's own problems. While there is none, they belong to the empty name.
    private static IEnumerable<(string Network, Problem Problem)> Listed(MonitorStatus status) =>
        status.Networks.Count == 0
            ? status.Problems.Select(problem => ("", problem))
            : status.Networks.SelectMany(network => network.Problems.Select(problem => (network.Name, problem)));

    private static HashSet<Key> Notified(SqliteConnection history) =>
    [
        .. history.Rows("SELECT network, kind, subject FROM told")
            .Select(row => new Key(row.GetString(0), Enum.Parse<ProblemKind>(row.GetString(1)), row.GetString(2))),
    ];

    // A problem has not gone just because its node, or every node, cannot be heard, or the settings cannot be read.
    private static bool IsUnknown(Key key, MonitorStatus status)
    {
        IReadOnlyList<NodeStatus> nodes = NetworkOf(key, status)?.Nodes ?? [];
        bool ofMonitor = key.Kind is ProblemKind.NoBroker or ProblemKind.NoHistory or ProblemKind.BoardsFolder
            or ProblemKind.NotNotified or ProblemKind.NoHeartbeat;
        bool ofSettings = key.Kind is ProblemKind.GoalNotMet or ProblemKind.StaleCalibration
            or ProblemKind.Uncalibrated or ProblemKind.NotLearning or ProblemKind.UnsentSettings;
        bool unreadable = ofSettings && status.Problems.Any(problem => problem.Kind == ProblemKind.BoardsFolder);
        bool allSilent = nodes.Count > 0 && !nodes.Any(node => node.Current);
        bool itsNodeSilent = nodes.Any(node => node.Name == key.Subject && !node.Current);
        return !ofMonitor && (!status.Broker.Connected || allSilent || itsNodeSilent || unreadable);
    }

    private static NetworkStatus? NetworkOf(Key key, MonitorStatus status) =>
        status.Networks.FirstOrDefault(network => network.Name == key.Network);

    // A missed decision is only dismissed. A sensor's fault is listed under another kind once every sensor has one.
    private static bool ReallyEnded(Key key, IReadOnlyList<Problem> listed) => key.Kind switch
    {
        ProblemKind.MissedDecision => false,
        ProblemKind.SensorFault =>
            !listed.Any(problem => problem.Kind == ProblemKind.NoEvidence && problem.Nodes.Contains(key.Subject)),

        // The monitor's own problem goes on under another name when the first network appears, or the last one goes.
        _ => key.Subject != "" || !listed.Any(problem => problem.Kind == key.Kind && problem.Nodes.Count == 0),
    };

    private bool HasLasted(Key key, Moment now) => now.Since(_firstSeen[key]) >= Lasting
        && !(key.Kind == ProblemKind.MissingNode && now.Since(_lastOutage) < Reconnecting);

    private void Notify(string network, Problem problem, Key[] keys, Moment now)
    {
        if (_notifier.AreWanted && problem.Kind != ProblemKind.NotNotified)
        {
            _notified.UnionWith(keys);
            _notifier.Queue(Notice.Of(network, problem, now.Wall), history =>
                history.RunEach("INSERT OR IGNORE INTO told VALUES ($1, $2, $3)", keys.Select(key => key.Values)));
        }
    }

    /// <param name="keys">Those of one kind in one network.</param>
    private ProblemEnded? End(Key[] keys, MonitorStatus status, Moment now)
    {
        string network = keys[0].Network;
        IReadOnlyList<Problem> listed = NetworkOf(keys[0], status)?.Problems ?? status.Problems;
        Key[] ended = [.. keys.Where(key => ReallyEnded(key, listed))];
        var problem = new Problem(keys[0].Kind, [.. ended.Select(key => key.Subject).Where(name => name != "")], "");
        DateTimeOffset end = now.WallOf(keys.Max(key => _foundAndLastSeen[key].Steady));
        if (ended.Any(_notified.Contains))
        {
            _notifier.Queue(EndNotices.Of(network, problem, end, listed));
        }

        Array.ForEach(keys, key => _foundAndLastSeen.Remove(key));
        _notified.ExceptWith(keys);
        _file.TryWrite(history => history.RunEach(
            "DELETE FROM told WHERE network = $1 AND kind = $2 AND subject = $3", keys.Select(key => key.Values)));
        return ended.Length > 0 ? new ProblemEnded(now.Wall, network, problem) : null;
    }

    private sealed record Key(string Network, ProblemKind Kind, string Subject)
    {
        public object?[] Values => [Network, Kind.ToString(), Subject];
    }
}
