using RcFirmware.Core;
using RcFirmware.Monitor.History;

namespace RcFirmware.Cli.Commands;

/// <summary>Writes a history's survey readings as the CSV that <c>rcnet calibrate</c> reads.</summary>
internal static class MonitorExport
{
    public static async Task SurveyAsync(string database, string? network, string target, bool json, CancellationToken cancellation)
    {
        using var history = HistoryReader.OpenChecked(database);
        IEnumerable<StoredReading> survey = history.Readings(network, survey: true).Select(reading =>
        {
            cancellation.ThrowIfCancellationRequested();
            return reading;
        });

        if (target == "-")
        {
            await using var output = new StreamWriter(json ? throw new InputException("With --json, export to a file.") : Console.OpenStandardOutput());
            await CsvExport.ReadingsAsync(survey, output);
            return;
        }

        long readings = await WriteAsync(survey, Checked(target, database));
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

    private static string Checked(string target, string database)
    {
        string? folder = target.Length == 0 ? null : Path.GetDirectoryName(Path.GetFullPath(target));
        if (Directory.Exists(target) || !Directory.Exists(folder) || folder is "/dev" or "/dev/fd")
        {
            throw new InputException($"--export-survey needs a file in a folder that exists, or - for standard output, not '{target}'.");
        }

        return Path.GetFullPath(target) == Path.GetFullPath(database) ? throw new InputException($"Exporting to {target} would overwrite the history.") : target;
    }

    // A survey can be far larger than memory, so it is streamed to a draft that then takes the file's place.
    private static async Task<long> WriteAsync(IEnumerable<StoredReading> survey, string target)
    {
        string draft = $"{target}.{Path.GetRandomFileName()}";
        try
        {
            long readings;
            await using (StreamWriter output = File.CreateText(draft))
            {
                readings = await CsvExport.ReadingsAsync(survey, output);
            }

            File.Move(draft, target, overwrite: true);
            return readings;
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
