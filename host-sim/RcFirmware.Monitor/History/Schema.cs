using Microsoft.Data.Sqlite;
using RcFirmware.Core;

namespace RcFirmware.Monitor.History;

/// <summary>
/// The layout of a history file. A new file is made as version 1 and then upgraded, so that it cannot differ
/// from one that a user brings.
/// </summary>
internal static class Schema
{
    public const int Version = 3;

    // "RCNT", in the header field that SQLite keeps for telling one program's files from another's.
    private const int ApplicationId = 0x52434E54;
    private const int DiskError = 10;
    private const int NotADatabase = 26;

    private const string Version1 = """
        CREATE TABLE session (client_id TEXT NOT NULL);
        CREATE TABLE decisions (
            number INTEGER PRIMARY KEY, network TEXT NOT NULL, id TEXT NOT NULL, round INTEGER NOT NULL,
            decision TEXT NOT NULL, direction TEXT, first TEXT, first_id INTEGER, statistic REAL,
            time_ms INTEGER NOT NULL, late INTEGER NOT NULL, UNIQUE (network, id));
        CREATE INDEX decisions_by_time ON decisions (network, time_ms);
        CREATE TABLE reports (
            decision INTEGER NOT NULL REFERENCES decisions, node TEXT NOT NULL,
            PRIMARY KEY (decision, node)) WITHOUT ROWID;
        CREATE TABLE sources (
            number INTEGER PRIMARY KEY, network TEXT NOT NULL, node TEXT NOT NULL, survey INTEGER NOT NULL,
            UNIQUE (network, survey, node));
        CREATE TABLE readings (
            source INTEGER NOT NULL REFERENCES sources, time_ms INTEGER NOT NULL, value REAL NOT NULL);
        CREATE INDEX readings_by_time ON readings (source, time_ms);
        INSERT INTO session VALUES ('rcnet' || lower(hex(randomblob(8))));
        """;

    // SQLite's documented way to drop a constraint with no copy of the table, which may hold gigabytes.
    private const string AllowNoValue = """
        PRAGMA writable_schema = ON;
        UPDATE sqlite_schema SET sql = replace(sql, 'value REAL NOT NULL', 'value REAL') WHERE name = 'readings';
        PRAGMA writable_schema = RESET;
        """;

    private const string Version2 = """
        ALTER TABLE readings ADD COLUMN temperature REAL;
        ALTER TABLE readings ADD COLUMN humidity REAL;
        ALTER TABLE readings ADD COLUMN pressure REAL;
        ALTER TABLE readings ADD COLUMN evidence REAL;
        ALTER TABLE readings ADD COLUMN lone REAL;
        ALTER TABLE readings ADD COLUMN estimate REAL;
        CREATE TABLE summaries (
            step_ms INTEGER NOT NULL, source INTEGER NOT NULL REFERENCES sources, time_ms INTEGER NOT NULL,
            value_low REAL, value_high REAL, temperature_low REAL, temperature_high REAL,
            humidity_low REAL, humidity_high REAL, pressure_low REAL, pressure_high REAL,
            evidence_low REAL, evidence_high REAL, lone_low REAL, lone_high REAL, estimate_low REAL, estimate_high REAL,
            PRIMARY KEY (step_ms, source, time_ms)) WITHOUT ROWID;
        CREATE TABLE alarms (
            number INTEGER PRIMARY KEY, network TEXT NOT NULL, start_ms INTEGER NOT NULL,
            ending INTEGER NOT NULL, end_ms INTEGER, review INTEGER NOT NULL);
        CREATE INDEX alarms_by_time ON alarms (network, start_ms);
        CREATE INDEX alarms_standing ON alarms (network) WHERE ending = 0;
        CREATE INDEX alarms_by_review ON alarms (network, review, start_ms);
        ALTER TABLE decisions ADD COLUMN quantity TEXT;
        ALTER TABLE decisions ADD COLUMN larger INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE decisions ADD COLUMN recovered INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE decisions ADD COLUMN alarm INTEGER REFERENCES alarms;
        CREATE INDEX decisions_by_alarm ON decisions (alarm);
        CREATE INDEX decisions_by_round ON decisions (network, round);
        ALTER TABLE reports ADD COLUMN change REAL;
        CREATE TABLE gaps (
            number INTEGER PRIMARY KEY, network TEXT NOT NULL, first_round INTEGER NOT NULL,
            last_round INTEGER NOT NULL, from_ms INTEGER, to_ms INTEGER NOT NULL, nodes TEXT NOT NULL,
            acknowledged INTEGER NOT NULL DEFAULT 0);
        CREATE TABLE roster (
            network TEXT NOT NULL, node TEXT NOT NULL, memory TEXT NOT NULL, PRIMARY KEY (network, node)) WITHOUT ROWID;
        CREATE TABLE surveys (
            number INTEGER PRIMARY KEY, network TEXT NOT NULL, start_ms INTEGER NOT NULL, end_ms INTEGER NOT NULL,
            stage INTEGER NOT NULL);
        CREATE TABLE quiet (
            number INTEGER PRIMARY KEY AUTOINCREMENT, network TEXT NOT NULL, from_ms INTEGER NOT NULL,
            to_ms INTEGER NOT NULL, alarm INTEGER UNIQUE REFERENCES alarms);
        CREATE TABLE notices (
            number INTEGER PRIMARY KEY AUTOINCREMENT, alarm INTEGER REFERENCES alarms, notice TEXT);
        CREATE TABLE told (
            network TEXT NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL,
            PRIMARY KEY (network, kind, subject)) WITHOUT ROWID;
        """;

    private const string Version3 = """
        ALTER TABLE notices ADD COLUMN stage INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE alarms ADD COLUMN slot_seconds REAL;
        ALTER TABLE decisions ADD COLUMN passed_limit REAL;
        CREATE TABLE learning (network TEXT PRIMARY KEY, record TEXT NOT NULL) WITHOUT ROWID;
        CREATE TABLE uptimes (number INTEGER PRIMARY KEY, from_ms INTEGER NOT NULL, to_ms INTEGER NOT NULL);
        """;

    /// <summary>
    /// The file's version, or 0 if it holds nothing yet. Anything else is refused, with no byte changed.
    /// </summary>
    public static int VersionOf(string path)
    {
        const string Advice = "Name another file with --db.";
        if (!File.Exists(path))
        {
            return 0;
        }

        try
        {
            using SqliteConnection connection = Sql.Open(path, SqliteOpenMode.ReadOnly);
            return (connection.One<int>("PRAGMA application_id"), connection.One<int>("PRAGMA user_version")) switch
            {
                (ApplicationId, >= 1 and <= Version and int known) => known,
                (ApplicationId, > Version and int newer) => throw new InputException(
                    $"{path} was written by a newer rcnet (schema version {newer}; this one reads {Version}). "
                    + "Update rcnet, or name another file with --db."),
                (0, 0) when connection.One<int>("SELECT count(*) FROM sqlite_schema") == 0 => 0,
                _ => throw new InputException($"{path} is another program's database. {Advice}"),
            };
        }
        catch (SqliteException error)
        {
            throw new InputException(error.SqliteErrorCode switch
            {
                NotADatabase => $"{path} is not a database. {Advice}",
                DiskError => $"{path} cannot be read: {error.Message} The disk may be full.",
                _ => $"{path} cannot be read: {error.Message}",
            });
        }
    }

    /// <summary>One transaction, so a power cut leaves the file as it was.</summary>
    public static void Upgrade(SqliteConnection connection, int version)
    {
        using SqliteTransaction transaction = connection.BeginTransaction();
        if (version < 1)
        {
            connection.Run($"{Version1} PRAGMA application_id = {ApplicationId};");
        }

        if (version < 2)
        {
            connection.Run(AllowNoValue);
            connection.Run(Version2);
            Summaries.AddRowsAfter(connection, rowId: 0);
            Alarms.AdoptOldDecisions(connection);
            Surveys.AdoptOldReadings(connection);
            RememberedNodes.AdoptOldSources(connection);
            connection.Run("PRAGMA user_version = 2");
        }

        if (version < 3)
        {
            connection.Run(Version3);
            Uptimes.AdoptOldReadings(connection);
            connection.Run("PRAGMA user_version = 3");
        }

        transaction.Commit();
    }
}
