using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>Runs statements. Values are bound to <c>$1</c>, <c>$2</c>, ... and never become part of the text.</summary>
internal static class Sql
{
    public static SqliteConnection Open(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), Mode = mode, Pooling = false, DefaultTimeout = 2 };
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

    public static T One<T>(this SqliteConnection connection, string query, params object?[] values) =>
        connection.Rows(query, values).Select(row => row.GetFieldValue<T>(0)).First();

    /// <summary>Each row is valid until the next is asked for.</summary>
    public static IEnumerable<SqliteDataReader> Rows(this SqliteConnection connection, string query, params object?[] values)
    {
        using SqliteCommand command = Command(connection, query, values);
        using SqliteDataReader reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return reader;
        }
    }

    private static SqliteCommand Command(SqliteConnection connection, string text, object?[] values)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = text;
        for (int index = 0; index < values.Length; index++)
        {
            command.Parameters.AddWithValue($"${index + 1}", values[index] ?? DBNull.Value);
        }

        return command;
    }
}
