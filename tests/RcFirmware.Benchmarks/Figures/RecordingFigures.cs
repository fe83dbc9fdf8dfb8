using System.Text.Json;
using RcFirmware.Testing;
using static RcFirmware.Benchmarks.Figures.Markdown;

namespace RcFirmware.Benchmarks.Figures;

/// <summary>Public recordings, which are not part of this repository.</summary>
internal static class RecordingFigures
{
    private const string Motes = "one-mote-disturbed/singlehop.csv";
    private const string MoteSurvey = "--slot 5s --to 3h --false-alarm-every 6h";

    private static readonly Trial[] Trials =
    [
        new(
            "Room occupancy",
            "room-occupancy/Occupancy_Estimation.csv",
            "--columns S1_Temp,S2_Temp,S3_Temp,S4_Temp --loss 0.2",
            "--from 2017-12-25T09:11 --to 2017-12-26T09:11 --direction up --false-alarm-every 24h",
            (Utc("2017-12-23T19:52"), Utc("2018-01-10T00:00")),
            Utc("2017-12-23T11:49:16")),
        new(
            "Two BME280s' pressure",
            "bme280-pair/merged-20250407-114016.csv",
            "--columns p1,p2",
            "--to 2025-04-07T12:42:57 --false-alarm-every 1h",
            (Utc("2025-04-07T12:42:57"), DateTime.MaxValue),
            Event: null),
        OfMotes("1,2", firstLabelledReading: 2344),
        OfMotes("3,4", firstLabelledReading: 2362),
    ];

    /// <param name="benchmark">One that takes the public sites' folder, and prints Markdown.</param>
    public static async Task SitesAsync(string benchmark, FigureOptions options)
    {
        string folder = options.Sites ?? throw new InvalidOperationException("Give the sites' recordings as --sites.");
        ProgramRun run = await ProgramRun.BenchmarkAsync(benchmark, folder);
        Paragraph(run.Output.Length > 0 ? run.Output.TrimEnd() : throw new InvalidOperationException(run.Errors));
    }

    public static async Task OthersAsync(FigureOptions options)
    {
        string folder = options.Recordings ?? throw new InvalidOperationException("Give their folder as --recordings.");
        int seeds = options.BySize(1, 3, 8);
        Paragraph($"Each row runs `rcnet calibrate` with its flags, then `rcnet replay`, for seeds 1 to {seeds}.");
        Heading("Recording", "Calibration", "The event is found in", "Alarms while it was quiet");
        foreach (Trial trial in Trials)
        {
            List<DateTime[]> runs = [];
            for (int seed = 1; seed <= seeds; seed++)
            {
                runs.Add(await AlarmsAsync(trial, Path.Combine(folder, trial.File), seed));
            }

            Row(
                trial.Name,
                $"`{trial.Reading} {trial.Survey}`",
                trial.Event is { } start ? string.Join(", ", runs.Select(alarms => Delay(alarms, start))) : "No event",
                string.Join(", ", runs.Select(alarms => alarms.Count(trial.IsQuietAt))));
        }

        EndTable();
    }

    private static DateTime Utc(string time) =>
        DateTime.SpecifyKind(DateTime.Parse(time, provider: null), DateTimeKind.Utc);

    private static Trial OfMotes(string motes, int firstLabelledReading)
    {
        DateTime start = DateTime.UnixEpoch.AddSeconds(5 * (firstLabelledReading - 1));
        string reading = $"--columns {motes} --value-column humidity";
        return new($"Motes {motes}", Motes, reading, MoteSurvey, (DateTime.UnixEpoch, start), start);
    }

    private static string Delay(DateTime[] alarms, DateTime start) =>
        alarms.Where(time => time >= start).ToArray() is [DateTime first, ..]
            ? $"{(first - start).TotalSeconds:N0} s"
            : "never";

    private static async Task<DateTime[]> AlarmsAsync(Trial trial, string file, int seed)
    {
        using var folder = new ScratchFolder();
        await ProgramRun.RcnetAsync($"calibrate {trial.Reading} {trial.Survey} --seed {seed}", folder, file);
        ProgramRun replay =
            await ProgramRun.RcnetAsync($"replay {trial.Reading} --config network.conf --seed {seed}", folder, file);
        IEnumerable<JsonElement> alarms = replay.Json.GetProperty("alarms").EnumerateArray();
        return [.. alarms.Select(each => each.GetProperty("time").GetDateTime())];
    }

    /// <param name="Reading">The flags that calibration and replay share.</param>
    /// <param name="Quiet">A time in which no event is known.</param>
    private sealed record Trial(
        string Name, string File, string Reading, string Survey, (DateTime From, DateTime To) Quiet, DateTime? Event)
    {
        public bool IsQuietAt(DateTime time) => time >= Quiet.From && time < Quiet.To;
    }
}
