using Microsoft.Data.Sqlite;
using RcFirmware.Desktop.Files;
using RcFirmware.Monitor.History;

namespace RcFirmware.Monitor.Tuning;

/// <summary>A temporary folder with the files that an <see cref="ICalibrator"/> reads and writes.</summary>
internal sealed class CalibrationFolder : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("rcnet-");

    public string Root => _folder.FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    public void Write(string name, string text) => SafeWriter.Write([new OutputFile(PathOf(name), text)]);

    public void Export(
        string name, SqliteConnection history, string network, Extract[] extracts, CancellationToken cancellation)
    {
        IEnumerable<string> lines = CsvExport.Readings(history, network, extracts).Select(line =>
        {
            cancellation.ThrowIfCancellationRequested();
            return line;
        });
        SafeWriter.Write([new OutputFile(PathOf(name), lines)]);
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
