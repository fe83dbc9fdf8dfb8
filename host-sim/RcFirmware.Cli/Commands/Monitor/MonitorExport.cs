using RcFirmware.Core;
using RcFirmware.Desktop.Text;
using RcFirmware.Monitor.History;

namespace RcFirmware.Cli.Commands.Monitor;

/// <summary>Writes a history's survey readings as the CSV that <c>rcnet calibrate</c> reads.</summary>
internal static class MonitorExport
{
    // SQLite keeps the latest commits in files beside the database.
    private static readonly string[] HistorySuffixes = ["", "-wal", "-shm"];

    public static void Survey(string database, string? network, string target, bool json, CancellationToken cancellation)
    {
        using var history = HistoryReader.OpenChecked(database);
        if (target.Length > 0 && HistorySuffixes.Any(suffix => TextFile.Resolve(target) == TextFile.Resolve(database) + suffix))
        {
            throw new InputException($"Exporting to {target} would overwrite the history.");
        }

        long readings = 0;
        IEnumerable<string> lines = CsvExport.Readings(history.Readings(network, survey: true).Select(reading =>
        {
            cancellation.ThrowIfCancellationRequested();
            readings++;
            return reading;
        }));

        if (target == "-")
        {
            TextFile.Write(json ? throw new InputException("With --json, export to a file.") : Console.OpenStandardOutput(), lines);
            return;
        }

        TextFile.Write(target, lines);
        Print(target, readings, json);
    }

    private static void Print(string target, long readings, bool json)
    {
        if (json)
        {
            Output.Json(new { File = target, Readings = readings });
        }
        else
        {
            Console.WriteLine($"Wrote {target} (readings: {readings:N0}). Next:");
            Console.WriteLine($"  rcnet calibrate {target} --node-column node --value-column value --false-alarm-every 24h --out network.conf");
        }
    }
}
