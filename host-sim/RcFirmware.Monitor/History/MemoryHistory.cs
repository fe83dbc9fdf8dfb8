using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>
/// An empty history in memory, for what must be told while the file cannot be written. Safe from any thread.
/// </summary>
internal sealed class MemoryHistory : IDisposable
{
    private readonly Lock _using = new();
    private SqliteConnection? _connection;

    /// <summary>Gives the default if nothing was ever written.</summary>
    public T? Use<T>(Func<SqliteConnection, T> use)
    {
        lock (_using)
        {
            return _connection is null ? default : use(_connection);
        }
    }

    public void Write(Action<SqliteConnection> change)
    {
        lock (_using)
        {
            change(_connection ??= Create());
        }
    }

    public void Dispose()
    {
        lock (_using)
        {
            _connection?.Dispose();
            _connection = null;
        }
    }

    private static SqliteConnection Create()
    {
        var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
        connection.Run("PRAGMA temp_store = MEMORY");
        Schema.Upgrade(connection, version: 0);
        return connection;
    }
}
