using RcFirmware.Core;
using RcFirmware.Core.Hosting;

namespace RcFirmware.Live.Sensors;

/// <summary>The number on a file's first line, read afresh each slot: a file under /sys, or one that a script rewrites.</summary>
internal sealed class FileSensor : ISensor
{
    private readonly string _path;

    public FileSensor(string path) =>
        _path = File.Exists(path) ? path : throw new InputException($"There is no file '{path}' to take readings from.");

    public double Read()
    {
        try
        {
            using var file = new StreamReader(new FileStream(_path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            return ReadingLine.Next(file) ?? double.NaN;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return double.NaN;
        }
    }
}
