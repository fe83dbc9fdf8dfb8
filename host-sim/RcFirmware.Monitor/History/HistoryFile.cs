using Microsoft.Data.Sqlite;
using RcFirmware.Core;

namespace RcFirmware.Monitor.History;

/// <summary>The one writer of a history file. Not safe from two threads at once.</summary>
internal sealed class HistoryFile : IDisposable
{
    private const string InsertDecision = """
        INSERT INTO decisions (network, id, round, decision, direction, first, first_id, statistic, time_ms, late)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) ON CONFLICT DO NOTHING
        """;

    // Reports differ: a node may not know the name of the one that fired, or may have been cut off for an hour.
    private const string CompleteDecision = """
        UPDATE decisions SET
            direction = coalesce(direction, $5), first = coalesce(first, $6), first_id = coalesce(first_id, $7),
            statistic = coalesce(statistic, $8), late = iif($9 < time_ms, $10, late), time_ms = min(time_ms, $9)
        WHERE network = $1 AND id = $2
        """;

    private readonly FileStream _claim;
    private readonly SqliteConnection _connection;

    private HistoryFile(FileStream claim, SqliteConnection connection)
    {
        _claim = claim;
        _connection = connection;
        ClientId = connection.One<string>("SELECT client_id FROM session");
    }

    /// <summary>The name of the broker's session for this file, so that the two always belong together.</summary>
    public string ClientId { get; }

    /// <summary>Whether the file has been moved or deleted. SQLite would go on writing to it, where no one could read.</summary>
    public bool IsGone => !File.Exists(_connection.DataSource);

    /// <summary>Opens the file, or creates it.</summary>
    public static HistoryFile Open(string path)
    {
        bool exists = Schema.Exists(path);
        FileStream claim = Claim(path);
        SqliteConnection? connection = null;
        try
        {
            // With FULL, a commit outlasts a power cut as well as a killed process.
            connection = Sql.Open(path, SqliteOpenMode.ReadWriteCreate);
            connection.Run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 16777216");
            if (!exists)
            {
                Schema.Create(connection);
            }

            return new HistoryFile(claim, connection);
        }
        catch (SqliteException error)
        {
            connection?.Dispose();
            claim.Dispose();
            throw new InputException($"{path} cannot be opened: {error.Message}");
        }
    }

    /// <summary>Stores everything or nothing, and gives the decisions that were new.</summary>
    public List<StoredDecision> Store(IEnumerable<StoredDecision> decisions, IEnumerable<StoredReading> readings)
    {
        using SqliteTransaction transaction = _connection.BeginTransaction();
        List<StoredDecision> added = [.. decisions.Where(Add)];
        foreach (IGrouping<(string Network, string Node, bool Survey), StoredReading> source in readings.GroupBy(reading => (reading.Network, reading.Node, reading.Survey)))
        {
            object[] key = [source.Key.Network, source.Key.Node, source.Key.Survey];
            _connection.Run("INSERT INTO sources (network, node, survey) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING", key);
            long number = _connection.One<long>("SELECT number FROM sources WHERE network = $1 AND node = $2 AND survey = $3", key);
            foreach (StoredReading reading in source)
            {
                _connection.Run("INSERT INTO readings VALUES ($1, $2, $3)", number, reading.Time.ToUnixTimeMilliseconds(), reading.Value);
            }
        }

        transaction.Commit();
        return added;
    }

    /// <summary>Deletes old readings, few enough that no decision waits long, and says whether that was all.</summary>
    public bool PruneReadings(DateTimeOffset before)
    {
        const int AtOnce = 20_000;
        const string Delete = """
            DELETE FROM readings WHERE rowid IN (
                SELECT readings.rowid FROM sources CROSS JOIN readings ON source = number WHERE time_ms < $1 LIMIT $2)
            """;
        bool finished = _connection.Run(Delete, before.ToUnixTimeMilliseconds(), AtOnce) < AtOnce;
        _connection.Run("DELETE FROM sources WHERE NOT EXISTS (SELECT 1 FROM readings WHERE source = number)");
        return finished;
    }

    public void Dispose()
    {
        _connection.Dispose();
        _claim.Dispose();
    }

    // Two monitors on one file would share a client id, and the broker would throw each off in turn.
    private static FileStream Claim(string path)
    {
        if (path.Length == 0 || Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new InputException($"'{path}' cannot hold the history: it must be a file in a folder that exists.");
        }

        string lockPath = path + ".lock";
        try
        {
            return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            throw new InputException($"Another monitor is using {path}. Stop it, or name another file with --db.");
        }
    }

    private bool Add(StoredDecision decision)
    {
        object?[] values =
        [
            decision.Network, decision.Id, decision.Round, decision.Decision, decision.Direction,
            decision.First, decision.FirstId, decision.Statistic, decision.Time.ToUnixTimeMilliseconds(), decision.Late,
        ];
        bool added = _connection.Run(InsertDecision, values) > 0;
        if (!added)
        {
            _connection.Run(CompleteDecision, values);
        }

        foreach (string node in decision.ReportedBy)
        {
            _connection.Run("INSERT OR IGNORE INTO reports SELECT number, $3 FROM decisions WHERE network = $1 AND id = $2", decision.Network, decision.Id, node);
        }

        return added;
    }
}
