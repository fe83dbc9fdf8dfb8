using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;

namespace RcFirmware.Monitor.Notifying;

/// <summary>A problem has lasted long enough to be worth telling someone.</summary>
internal sealed record ProblemFound(DateTimeOffset Time, string Network, Problem Problem) : MonitorEvent(Time);

/// <summary>
/// Decides when a problem is news: once it has lasted, and not again until it has been gone for a while.
/// </summary>
internal sealed class ProblemTracker
{
    // Longer than a board takes to restart with new settings.
    public static readonly TimeSpan Lasting = TimeSpan.FromSeconds(20);
    public static readonly TimeSpan Gone = TimeSpan.FromSeconds(30);

    // After an outage, nodes take up to half a minute to try the broker again.
    private static readonly TimeSpan Reconnecting = TimeSpan.FromSeconds(45);

    private readonly HistoryFile _file;
    private readonly Notifier? _notifier;
    private readonly Dictionary<Key, DateTimeOffset> _firstSeen = [];
    private readonly Dictionary<Key, DateTimeOffset> _toldAndLastSeen = [];
    private DateTimeOffset _lastOutage;

    public ProblemTracker(HistoryFile file, Notifier? notifier, DateTimeOffset now)
    {
        (_file, _notifier) = (file, notifier);
        foreach (Key key in file.Read(Told))
        {
            _toldAndLastSeen[key] = now;
        }
    }

    /// <summary>Queues a notice for each problem that has become news, and gives those.</summary>
    public List<ProblemFound> Review(MonitorStatus status, DateTimeOffset now)
    {
        _lastOutage = status.Broker.Connected ? _lastOutage : now;
        List<ProblemFound> news = [];
        HashSet<Key> present = [];
        foreach ((string network, Problem problem) in
            status.Networks.SelectMany(network => network.Problems.Select(problem => (network.Name, problem))))
        {
            Key[] keys = [.. problem.Subjects.Select(subject => new Key(network, problem.Kind, subject))];
            present.UnionWith(keys);
            Array.ForEach(keys, key => _firstSeen.TryAdd(key, now));
            if (keys.Any(key => IsNews(key, now)))
            {
                news.Add(new ProblemFound(status.Time, network, problem));
                Tell(news[^1], keys, now);
            }
        }

        _firstSeen.Keys.Except(present).ToList().ForEach(key => _firstSeen.Remove(key));
        foreach (Key key in _toldAndLastSeen.Keys.ToList())
        {
            if (present.Contains(key) || IsUnknown(key, status))
            {
                _toldAndLastSeen[key] = now;
            }
            else if (now - _toldAndLastSeen[key] >= Gone)
            {
                Forget(key);
            }
        }

        return news;
    }

    private static List<Key> Told(SqliteConnection history) =>
    [
        .. history.Rows("SELECT network, kind, subject FROM told")
            .Select(row => new Key(row.GetString(0), Enum.Parse<ProblemKind>(row.GetString(1)), row.GetString(2))),
    ];

    // A problem has not gone just because its node cannot be heard at present.
    private static bool IsUnknown(Key key, MonitorStatus status) => !status.Broker.Connected || status.Networks
        .Where(network => network.Name == key.Network)
        .SelectMany(network => network.Nodes)
        .Any(node => node.Name == key.Subject && !node.Current);

    private bool IsNews(Key key, DateTimeOffset now) => !_toldAndLastSeen.ContainsKey(key)
        && now - _firstSeen[key] >= Lasting
        && !(key.Kind == ProblemKind.MissingNode && now - _lastOutage < Reconnecting);

    private void Tell(ProblemFound found, Key[] keys, DateTimeOffset now)
    {
        Array.ForEach(keys, key => _toldAndLastSeen[key] = now);
        if (_notifier is null || found.Problem.Kind == ProblemKind.NotNotified)
        {
            return;
        }

        var notice = Notice.Of(found.Network, found.Problem, found.Time);
        if (_file.IsGone || !TryWrite(Store))
        {
            _notifier.QueueInMemory(notice);
        }

        void Store(SqliteConnection history)
        {
            Notifier.Queue(history, notice);
            history.RunEach("INSERT OR IGNORE INTO told VALUES ($1, $2, $3)", keys.Select(key => key.Values));
        }
    }

    private void Forget(Key key)
    {
        _toldAndLastSeen.Remove(key);
        TryWrite(
            history => history.Run("DELETE FROM told WHERE network = $1 AND kind = $2 AND subject = $3", key.Values));
    }

    private bool TryWrite(Action<SqliteConnection> change)
    {
        try
        {
            _file.Write(change);
            return true;
        }
        catch (SqliteException)
        {
            return false;
        }
    }

    private sealed record Key(string Network, ProblemKind Kind, string Subject)
    {
        public object?[] Values => [Network, Kind.ToString(), Subject];
    }
}
