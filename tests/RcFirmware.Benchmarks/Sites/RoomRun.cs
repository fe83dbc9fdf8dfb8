using System.Globalization;
using RcFirmware.Recordings;
using RcFirmware.Recordings.Reading;

namespace RcFirmware.Benchmarks.Sites;

/// <summary>One run of github.com/IoTsec/Room-Climate-Datasets: an empty room, and then someone comes in.</summary>
internal sealed class RoomRun
{
    public static readonly TimeSpan Allowed = TimeSpan.FromMinutes(10);

    private const int TimeColumn = 1;
    private const int NodeColumn = 3;
    private const int TemperatureColumn = 4;
    private const int HumidityColumn = 5;
    private const int OccupantsColumn = 8;

    private readonly string[][] _rows;

    public RoomRun(string path)
    {
        _rows = [.. File.ReadLines(path).Select(line => line.Split(',', StringSplitOptions.TrimEntries))];
        Entry = TimeOf(_rows.First(row => row[OccupantsColumn] != "0"));
    }

    public DateTime Entry { get; }

    /// <summary>The runs up to their entries and so much more, each as a stretch.</summary>
    public static Recording Read(IEnumerable<RoomRun> runs, TimeSpan pastEntry, string[] quantities)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            string[] files =
            [
                .. runs.Select((run, index) => run.Write(Path.Combine(folder.FullName, $"{index:00}.csv"), pastEntry)),
            ];
            return RecordingReader.Read(
                files, new RecordingOptions { ValueColumns = quantities, Slot = TimeSpan.FromSeconds(4) });
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static DateTime TimeOf(string[] row) =>
        DateTime.UnixEpoch.AddMilliseconds(long.Parse(row[TimeColumn], CultureInfo.InvariantCulture));

    private string Write(string path, TimeSpan pastEntry)
    {
        File.WriteAllLines(path, _rows.Where(row => TimeOf(row) < Entry + pastEntry)
            .Select(row => $"{TimeOf(row):O},n{row[NodeColumn]},{row[TemperatureColumn]},{row[HumidityColumn]}")
            .Prepend("time,node,temperature,humidity"));
        return path;
    }
}
