using Microsoft.Data.Sqlite;
using RcFirmware.Core;

namespace RcFirmware.Monitor.History;

/// <summary>The layout of a history file. A later version must go on opening every earlier one.</summary>
internal static class Schema
{
    public const int Version = 1;

    // "RCNT", in the header field that SQLite keeps for telling one program's files from another's.
    private const int ApplicationId = 0x52434E54;
    private const int NotADatabase = 26;

    private const string Tables = """
        CREATE TABLE session (client_id TEXT NOT NULL);
        CREATE TABLE decisions (
            number INTEGER PRIMARY KEY, network TEXT NOT NULL, id TEXT NOT NULL, round INTEGER NOT NULL, decision TEXT NOT NULL,
            direction TEXT, first TEXT, first_id INTEGER, statistic REAL, time_ms INTEGER NOT NULL, late INTEGER NOT NULL,
            UNIQUE (network, id));
        CREATE INDEX decisions_by_time ON decisions (network, time_ms);
        CREATE TABLE reports (
            decision INTEGER NOT NULL REFERENCES decisions, node TEXT NOT NULL,
            PRIMARY KEY (decision, node)) WITHOUT ROWID;
        CREATE TABLE sources (
            number INTEGER PRIMARY KEY, network TEXT NOT NULL, node TEXT NOT NULL, survey INTEGER NOT NULL,
            UNIQUE (network, survey, node));
        CREATE TABLE readings (source INTEGER NOT NULL REFERENCES sources, time_ms INTEGER NOT NULL, value REAL NOT NULL);
        CREATE INDEX readings_by_time ON readings (source, time_ms);
        INSERT INTO session VALUES ('rcnet' || lower(hex(randomblob(8))));
        """;

    /// <summary>Says whether the file holds a history, or nothing yet. Anything else is refused, with no byte changed.</summary>
    public static bool Exists(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        try
        {
            using SqliteConnection connection = Sql.Open(path, SqliteOpenMode.ReadOnly);
            return (connection.One<int>("PRAGMA application_id"), connection.One<int>("PRAGMA user_version")) switch
            {
                (ApplicationId, Version) => true,
                (ApplicationId, > Version and int newer) => throw new InputException(
                    $"{path} was written by a newer rcnet (schema version {newer}; this one reads {Version}). Update rcnet, or name another file with --db."),
                (0, 0) when connection.One<int>("SELECT count(*) FROM sqlite_schema") == 0 => false,
                _ => throw new InputException($"{path} is another program's database. Name another file with --db."),
            };
        }
        catch (SqliteException error)
        {
            throw new InputException(error.SqliteErrorCode == NotADatabase
                ? $"{path} is not a database. Name another file with --db."
                : $"{path} cannot be read: {error.Message}");
        }
    }

    public static void Create(SqliteConnection connection)
    {
        using SqliteTransaction transaction = connection.BeginTransaction();
        connection.Run($"{Tables} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version};");
        transaction.Commit();
    }
}
