using System.Threading.Channels;
using RcFirmware.Core.Hosting;

namespace RcFirmware.Live.Sensors;

/// <summary>One line of a stream each slot, in order. A slot whose line has not come has no reading.</summary>
internal sealed class StreamSensor : ISensor
{
    private readonly Channel<double> _readings = Channel.CreateBounded<double>(16);

    public StreamSensor(TextReader lines) => new Thread(() => Pump(lines)) { IsBackground = true }.Start();

    /// <summary>Completes when the stream has ended and its last reading has been taken.</summary>
    public Task Ended => _readings.Reader.Completion;

    public double Read() => _readings.Reader.TryRead(out double reading) ? reading : double.NaN;

    private void Pump(TextReader lines)
    {
        try
        {
            while (ReadingLine.Next(lines) is { } reading)
            {
                _readings.Writer.WriteAsync(reading).AsTask().Wait();
            }

            _readings.Writer.Complete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _readings.Writer.Complete(error);
        }
    }
}
