using RcFirmware.Core.Decisions;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;

namespace RcFirmware.Core.Tasks;

/// <summary>
/// The mean of every node's readings, as the ratio of a gossiped sum to a gossiped count.
/// A ratio needs no M, and is right however many samples each node has taken.
/// </summary>
internal sealed class MeanEstimate(DetectionSettings settings, Conditioner sensor, SharedSums sums) : Inference
{
    private const int Sum = 0;
    private const int Count = 1;

    // 2^20 for a reading, 2^16 for its fraction and 2^25 for the count leave a lane two bits
    // spare. Past that count, 388 days of 1 s slots, even a cumulative mean begins to forget.
    private const double ReadingUnit = 1 << 16;
    private const double MaxSamples = 1 << 25;

    private readonly double _fading = settings.ForgettingSlots > 0 ? 1 / settings.ForgettingSlots : 0;

    public override Outcome Step()
    {
        long[] values = sums.Values;
        double samples = values[Count] / Fixed.One;
        Statistic = samples > 0.01 ? values[Sum] / ReadingUnit / samples : double.NaN;

        // A sum that holds M nodes' samples whole must fade M times as fast to stay within the limit.
        double fading = samples < MaxSamples ? _fading : sums.Weight / (sums.Scale * MaxSamples);
        if (fading > 0)
        {
            values[Sum] -= Round(values[Sum] * fading);
            values[Count] -= Round(values[Count] * fading);
        }

        if (sensor.Sound)
        {
            sums.Add(Sum, Round(sensor.Reading * ReadingUnit));
            sums.Add(Count, Fixed.One);
        }

        return Outcome.None;
    }

    private static long Round(double x) => (long)(x < 0 ? x - 0.5 : x + 0.5);
}
