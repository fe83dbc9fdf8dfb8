using Microsoft.Data.Sqlite;
using RcFirmware.Core;
using RcFirmware.Desktop.Files;
using RcFirmware.Monitor;
using RcFirmware.Monitor.History;

namespace RcFirmware.Cli.Commands.Monitor;

/// <summary>Writes a history's survey readings as the CSV that <c>rcnet calibrate</c> reads.</summary>
/// <param name="asked">The time range, or null for the latest survey.</param>
internal sealed class MonitorExport(string database, string? network, Period? asked)
{
    public void Write(string target, bool json, CancellationToken cancellation)
    {
        if (target == "-" && json)
        {
            throw new InputException("With --json, export to a file.");
        }

        using SqliteConnection history = HistoryFile.OpenToExport(database);
        SafeWriter.Check(target);
        string chosen = Readings.ChooseNetwork(history, network, ReadingKind.Slot);
        Period period = CsvExport.SurveyPeriod(history, chosen, asked);

        // The first line is the header.
        long readings = -1;
        IEnumerable<string> lines = CsvExport.Readings(history, chosen, [new(ReadingKind.Slot, period)]).Select(line =>
        {
            cancellation.ThrowIfCancellationRequested();
            readings++;
            return line;
        });

        if (target == "-")
        {
            SafeWriter.WriteTo(Console.OpenStandardOutput(), lines);
        }
        else
        {
            Output.Write([new OutputFile(target, lines)]);
            Print(target, readings, json);
        }

        if (asked is null)
        {
            WarnOfTheRest(history, chosen, period);
        }
    }

    private static void WarnOfTheRest(SqliteConnection history, string network, Period survey)
    {
        bool running = Surveys.Of(history, network) is [.., { Stage: SurveyStage.Running }];
        Period others = running ? Period.Always with { To = survey.From } : Period.Always;
        if (others.Without([survey])
            .Any(other => Readings.First(history, network, ReadingKind.Slot, other) is not null))
        {
            Output.Warn(
                $"this is the latest survey, from {MonitorJson.Iso(survey.From)} to {MonitorJson.Iso(survey.To)}. "
                + "The history has readings of other times too: give --from and --to for those.");
        }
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
            Console.WriteLine($"  rcnet calibrate {target} --false-alarm-every 24h --out network.conf");
        }
    }
}
