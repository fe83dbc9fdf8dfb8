using RcFirmware.Core;
using RcFirmware.Core.Hosting;

namespace RcFirmware.Live.Sensors;

/// <summary>
/// The first line of each of some files, read afresh each slot: files under /sys, or ones that a script rewrites.
/// </summary>
internal sealed class FileSensor : IMultiSensor
{
    private readonly IReadOnlyList<(string Path, ReadingLine Line)> _files;

    public FileSensor(params IReadOnlyList<(string Path, ReadingLine Line)> files)
    {
        if (files.FirstOrDefault(file => !File.Exists(file.Path)).Path is { } missing)
        {
            throw new InputException($"There is no file '{missing}' to take readings from.");
        }

        _files = files;
    }

    public double Read() => ReadOne(_files[0].Path, _files[0].Line)?[(int)_files[0].Line.First] ?? double.NaN;

    public void ReadAll(double[] byQuantity)
    {
        Array.Fill(byQuantity, double.NaN);
        foreach ((string path, ReadingLine line) in _files)
        {
            double[] readings = ReadOne(path, line) ?? [];
            foreach ((int quantity, double reading) in readings.Index().Where(each => !double.IsNaN(each.Item)))
            {
                byQuantity[quantity] = reading;
            }
        }
    }

    private static double[]? ReadOne(string path, ReadingLine line)
    {
        try
        {
            const FileShare WithWriters = FileShare.ReadWrite | FileShare.Delete;
            using var file = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, WithWriters));
            return line.Next(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
