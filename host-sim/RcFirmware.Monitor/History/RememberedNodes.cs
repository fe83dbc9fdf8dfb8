using Microsoft.Data.Sqlite;

namespace RcFirmware.Monitor.History;

/// <summary>The roster as the history holds it, so that a node which dies unseen is still missed.</summary>
internal static class RememberedNodes
{
    /// <summary>Each node with its memory, which is JSON that the roster wrote.</summary>
    public static List<(string Network, string Node, string Memory)> All(SqliteConnection history) =>
    [
        .. history.Rows("SELECT network, node, memory FROM roster")
            .Select(row => (row.GetString(0), row.GetString(1), row.GetString(2))),
    ];

    /// <param name="changes">A null memory forgets the node.</param>
    public static void Save(
        SqliteConnection history, IReadOnlyList<(string Network, string Node, string? Memory)> changes)
    {
        history.RunEach(
            "DELETE FROM roster WHERE network = $1 AND node = $2",
            changes.Where(node => node.Memory is null).Select(node => new object?[] { node.Network, node.Node }));
        history.RunEach(
            "INSERT OR REPLACE INTO roster VALUES ($1, $2, $3)",
            changes.Where(node => node.Memory is not null)
                .Select(node => new object?[] { node.Network, node.Node, node.Memory }));
    }

    /// <summary>
    /// Version 1 kept no roster. Nodes that reported in the last day of its readings are taken for one.
    /// </summary>
    public static void AdoptOldSources(SqliteConnection history) => history.Run("""
        WITH heard AS (
            SELECT network, node, max((SELECT max(time_ms) FROM readings WHERE source = number)) AS time_ms
            FROM sources GROUP BY network, node)
        INSERT INTO roster
        SELECT network, node, json_object('lastHeard', strftime('%Y-%m-%dT%H:%M:%fZ', time_ms / 1000.0, 'unixepoch'))
        FROM heard WHERE time_ms > (SELECT max(time_ms) FROM heard) - 86400000
        """);
}
