using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>
/// Runs statements. Values are bound to <c>$1</c>, <c>$2</c>, ... and never become part of the text.
/// A time is stored as milliseconds since 1970, and a named state as its number.
/// </summary>
internal static class Sql
{
    public static SqliteConnection Open(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Mode = mode,
            Pooling = false,
            DefaultTimeout = 2,
        };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        return connection;
    }

    /// <summary>Gives the number of rows changed.</summary>
    public static int Run(this SqliteConnection connection, string statement, params object?[] values)
    {
        using SqliteCommand command = Command(connection, statement, values);
        return command.ExecuteNonQuery();
    }

    /// <summary>Compiles the statement once, and runs it for each set of values.</summary>
    public static void RunEach(this SqliteConnection connection, string statement, IEnumerable<object?[]> rows)
    {
        using SqliteCommand command = Command(connection, statement, []);
        foreach (object?[] values in rows)
        {
            Bind(command, values);
            command.ExecuteNonQuery();
        }
    }

    /// <summary>The first column of the first row, or the default if there is none or it is null.</summary>
    public static T? One<T>(this SqliteConnection connection, string query, params object?[] values) =>
        connection.Rows(query, values).Select(row => row.IsDBNull(0) ? default : row.GetFieldValue<T>(0))
            .FirstOrDefault();

    /// <summary>Each row is valid until the next is asked for.</summary>
    public static IEnumerable<SqliteDataReader> Rows(
        this SqliteConnection connection, string query, params object?[] values)
    {
        using SqliteCommand command = Command(connection, query, values);
        using SqliteDataReader reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return reader;
        }
    }

    public static DateTimeOffset Time(this SqliteDataReader row, int column) =>
        DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column));

    public static DateTimeOffset? TimeOrNull(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.Time(column);

    public static double? Number(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetDouble(column);

    private static SqliteCommand Command(SqliteConnection connection, string text, object?[] values)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = text;
        Bind(command, values);
        return command;
    }

    private static void Bind(SqliteCommand command, object?[] values)
    {
        for (int index = 0; index < values.Length; index++)
        {
            if (index == command.Parameters.Count)
            {
                command.Parameters.Add(new SqliteParameter { ParameterName = $"${index + 1}" });
            }

            command.Parameters[index].Value = values[index] switch
            {
                null => DBNull.Value,
                DateTimeOffset time => time.ToUnixTimeMilliseconds(),
                var value => value,
            };
        }
    }
}
