using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Desktop.Files;

namespace RcFirmware.Monitor.History;

/// <summary>The one writer of a history file. Safe from any thread; readers never wait for it.</summary>
internal sealed class HistoryFile : IDisposable
{
    private readonly Lock _writing = new();
    private readonly FileStream _lockFile;
    private readonly SqliteConnection _connection;
    private readonly string _path;

    private HistoryFile(FileStream lockFile, SqliteConnection connection)
    {
        _lockFile = lockFile;
        _connection = connection;
        _path = connection.DataSource;
        ClientId = connection.One<string>("SELECT client_id FROM session")!;
    }

    /// <summary>The name of the broker's session for this file, so that the two always belong together.</summary>
    public string ClientId { get; }

    /// <summary>
    /// Whether the file has been moved or deleted. SQLite would go on writing where no one could read.
    /// </summary>
    public bool IsGone => !File.Exists(_path);

    /// <summary>Opens the file and brings it up to date, or creates it.</summary>
    public static HistoryFile Open(string path)
    {
        bool isNew = Schema.VersionOf(path) == 0;
        FileStream lockFile = TakeLock(path);
        SqliteConnection? connection = null;
        try
        {
            connection = Sql.Open(path, SqliteOpenMode.ReadWriteCreate);
            if (isNew)
            {
                // SQLite gives the files that it keeps beside this one the same owner.
                FileOwner.Inherit(path);
            }

            // With FULL, a commit outlasts a power cut as well as a killed process.
            connection.Run(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 16777216");
            Schema.Upgrade(connection, connection.One<int>("PRAGMA user_version"));
            return new HistoryFile(lockFile, connection);
        }
        catch (SqliteException error)
        {
            connection?.Dispose();
            lockFile.Dispose();
            throw new InputException($"{path} cannot be opened: {error.Message}");
        }
    }

    /// <summary>Reads a file that the user named, of any version, whether or not a monitor is writing it.</summary>
    public static SqliteConnection OpenToExport(string path) => Schema.VersionOf(path) > 0
        ? Sql.Open(path, SqliteOpenMode.ReadOnly)
        : throw new InputException($"There is no history in {path}. Name the monitor's file with --db.");

    public SqliteConnection OpenReader() => Sql.Open(_path, SqliteOpenMode.ReadOnly);

    public T Read<T>(Func<SqliteConnection, T> ask)
    {
        using SqliteConnection history = OpenReader();
        return ask(history);
    }

    /// <summary>The live view must outlast a file that cannot be read, so that gives the default.</summary>
    public T? Recall<T>(Func<SqliteConnection, T> ask)
    {
        try
        {
            return Read(ask);
        }
        catch (SqliteException)
        {
            return default;
        }
    }

    /// <summary>Stores everything or nothing.</summary>
    public T Write<T>(Func<SqliteConnection, T> change)
    {
        lock (_writing)
        {
            using SqliteTransaction transaction = _connection.BeginTransaction();
            T result = change(_connection);
            transaction.Commit();
            return result;
        }
    }

    /// <inheritdoc cref="Write{T}"/>
    public void Write(Action<SqliteConnection> change) => Write(history =>
    {
        change(history);
        return true;
    });

    /// <summary>False if nothing could be stored where it would be found again.</summary>
    public bool TryWrite(Action<SqliteConnection> change)
    {
        if (IsGone)
        {
            return false;
        }

        try
        {
            Write(change);
            return true;
        }
        catch (SqliteException)
        {
            return false;
        }
    }

    /// <summary>Gives the decisions that were new.</summary>
    /// <param name="notify">Queue a notice for each new alarm, in the same commit.</param>
    public List<StoredDecision> Store(
        IEnumerable<Report> reports, IReadOnlyCollection<StoredReading> readings, bool notify = false)
    {
        StoredReading[] spread = Readings.Spread(readings);
        return Write(List<StoredDecision> (history) =>
        {
            Readings.Add(history, spread);
            Surveys.Follow(history, spread);
            return [.. reports.Where(report => Decisions.Add(history, report, notify)).Select(added => added.Decision)];
        });
    }

    public void Dispose()
    {
        lock (_writing)
        {
            _connection.Dispose();
            _lockFile.Dispose();
        }
    }

    // Two monitors on one file would share a client id, and the broker would throw each off in turn.
    private static FileStream TakeLock(string path)
    {
        if (path.Length == 0
            || Directory.Exists(path)
            || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new InputException($"'{path}' cannot hold the history: it must be a file in a folder that exists.");
        }

        string lockPath = path + ".lock";
        try
        {
            return new FileStream(
                lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            throw new InputException($"Another monitor is using {path}. Stop it, or name another file with --db.");
        }
    }
}
