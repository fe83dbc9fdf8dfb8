using System.Globalization;
using System.IO.Compression;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;
using RcFirmware.Recordings.Reading;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Benchmarks.Sites;

/// <summary>Public thermometers: the first days are the survey, and ramps are added to the rest.</summary>
/// <param name="Interval">The time between false alarms that is asked for.</param>
/// <param name="Ramp">How long each added change takes.</param>
internal sealed record Site(string Name, Recording Whole, DateTime SurveyEnd, TimeSpan Interval, TimeSpan Ramp)
{
    public static IReadOnlyList<string> Names { get; } = ["house", "offices", "outdoors"];

    public Recording Survey => Part(time => time < SurveyEnd);

    public Recording Rest => Part(time => time >= SurveyEnd);

    public int RampSlots => (int)(Ramp / Whole.Slot);

    /// <param name="folder">The site's files may lie anywhere beneath it.</param>
    public static Site Load(string name, string folder) => name switch
    {
        "house" => new(name, Read(House(folder), 600), new(2016, 1, 28), TimeSpan.FromDays(7), Minutes(30)),
        "offices" => new(name, Read(Offices(folder), 30), new(2013, 8, 26, 6, 0, 0), TimeSpan.FromDays(1), Minutes(15)),
        _ => new(name, Read(Outdoors(folder), 120), new(2007, 9, 18), TimeSpan.FromDays(1), Minutes(16)),
    };

    /// <summary>Every node hears every other over Wi-Fi, and a fifth of the frames are lost.</summary>
    public static NetworkPlan Network(Recording recording, SettingsFile settings) =>
        new(settings, Topology.Parse("complete", recording.Nodes.Count, 1))
        {
            Names = recording.Nodes,
            Loss = 0.2,
            Radio = Radio.Wifi,
        };

    public static string Find(string folder, string pattern) =>
        Directory.EnumerateFileSystemEntries(folder, pattern, SearchOption.AllDirectories).FirstOrDefault()
        ?? throw new FileNotFoundException($"There is no {pattern} under {folder}.");

    /// <summary>The settings that <c>calibrate</c> gives, with no flag but the interval and perhaps a size.</summary>
    public SettingsFile Calibrate(double? goalSize = null, long seed = 1)
    {
        Dictionary<Quantity, ChangeGoal> goals =
            goalSize is double size ? new() { [default] = new(size, RampSlots) } : [];
        NetworkPlan plan = Network(Whole, SettingsFile.Empty);
        return RecordingCalibrator.Run(Survey, plan, Interval / Whole.Slot, seed, _ => { }, goals, measures: false)
            .Settings;
    }

    private static TimeSpan Minutes(int count) => TimeSpan.FromMinutes(count);

    // Every room but the sixth, whose sensor is outside.
    private static IEnumerable<string> House(string folder)
    {
        using ZipArchive zip = ZipFile.OpenRead(Find(folder, "energydata_complete.csv.zip"));
        using var reader = new StreamReader(zip.Entries[0].Open());
        string[][] rows = [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Cells)];
        return
        [
            .. from row in rows.Skip(1)
               let time = DateTime.ParseExact(row[0], "dd-MM-yyyy HH:mm", CultureInfo.InvariantCulture)
               from room in "12345789"
               select $"{time:s},T{room},{row[Array.IndexOf(rows[0], $"T{room}")]}",
        ];
    }

    private static IEnumerable<string> Offices(string folder) =>
        from room in "413 415 417 421 422 423 424 442".Split(' ')
        from row in File.ReadLines(Path.Combine(Find(folder, "KETI_oneweek"), room, "temperature.csv")).Select(Cells)
        select $"{UnixTime(row[0]):s},room-{room},{row[1]}";

    private static IEnumerable<string> Outdoors(string folder) =>
        from station in "3 8 10 12 13 14".Split(' ')
        from row in File.ReadLines(Find(folder, $"stbernard-meteo-{station}.txt")).Select(line => line.Split(' '))
        let time = UnixTime(row[7])
        where time >= new DateTime(2007, 9, 15) && time < new DateTime(2007, 10, 19)
        select $"{time:s},station-{station},{row[8]}";

    private static string[] Cells(string line) => line.Split(',', StringSplitOptions.TrimEntries);

    private static DateTime UnixTime(string seconds) =>
        DateTime.UnixEpoch.AddSeconds(long.Parse(seconds, CultureInfo.InvariantCulture));

    private static Recording Read(IEnumerable<string> rows, int slotSeconds)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllLines(path, rows.Order(StringComparer.Ordinal).Prepend("time,node,value"));
            return RecordingReader.Read([path], new RecordingOptions { Slot = TimeSpan.FromSeconds(slotSeconds) });
        }
        finally
        {
            File.Delete(path);
        }
    }

    private Recording Part(Func<DateTime, bool> keeps) =>
        Whole.Part(slot => keeps(Whole.TimeOf(slot)), [.. Enumerable.Range(0, Whole.Nodes.Count)]);
}
