using System.Threading.Channels;
using RcFirmware.Core.Hosting;

namespace RcFirmware.Live.Sensors;

/// <summary>One line of a stream each slot, in order. A slot whose line has not come has no reading.</summary>
internal sealed class StreamSensor : IMultiSensor
{
    private readonly Channel<double[]> _readings = Channel.CreateBounded<double[]>(16);
    private readonly ReadingLine _line;

    public StreamSensor(TextReader lines, ReadingLine line)
    {
        _line = line;
        new Thread(() => ReadAll(lines)) { IsBackground = true }.Start();
    }

    /// <summary>Completes when the stream has ended and its last reading has been taken.</summary>
    public Task Ended => _readings.Reader.Completion;

    public double Read() => _readings.Reader.TryRead(out double[]? readings) ? readings[(int)_line.First] : double.NaN;

    public void ReadAll(double[] byQuantity)
    {
        Array.Fill(byQuantity, double.NaN);
        if (_readings.Reader.TryRead(out double[]? readings))
        {
            readings.CopyTo(byQuantity, 0);
        }
    }

    private void ReadAll(TextReader lines)
    {
        try
        {
            while (_line.Next(lines) is { } readings)
            {
                _readings.Writer.WriteAsync(readings).AsTask().Wait();
            }

            _readings.Writer.Complete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _readings.Writer.Complete(error);
        }
    }
}
