using System.Numerics;
using System.Runtime.Intrinsics;
using RcFirmware.Core;

namespace RcFirmware.Analysis.Matrix;

/// <summary>
/// Runs trials that end when a watched statistic leaves an interval. A lane that finishes starts the next trial,
/// and every trial that starts is run to its end, so short ones are not favoured.
/// </summary>
/// <param name="Lower">Null for Page's test, which has a floor at 0 instead.</param>
/// <param name="QuietSlots">
/// Slots under H0 before H1 begins; null if it never does. A trial that stops within them is run again.
/// </param>
internal sealed record StoppingRun(double? Lower, double Upper, int? QuietSlots)
{
    public const int MaxSlots = 1_000_000_000;

    private const int MostRetriesPerTrial = 1000;

    /// <summary>The slots to a decision, not counting the quiet ones, and how often it was for H1.</summary>
    public (Tally Slots, Tally ForH1) Run(LaneNetwork network, int trials)
    {
        (Tally slots, Tally forH1) = (default, default);
        Vector512<int> ages = Vector512<int>.Zero;
        int busy = (1 << Math.Min(trials, LaneBuffer.Lanes)) - 1;
        int unstarted = trials - int.PopCount(busy);
        long retries = 0;
        while (busy != 0)
        {
            (int stopped, int upward) = RunUntilAnyStops(network, ref ages, busy);
            for (; stopped != 0; stopped &= stopped - 1)
            {
                int lane = BitOperations.TrailingZeroCount(stopped);
                int counted = ages[lane] - (QuietSlots ?? 0);
                if (counted > 0)
                {
                    slots += counted;
                    forH1 += (upward >> lane) & 1;
                    busy &= unstarted-- > 0 ? ~0 : ~(1 << lane);
                }
                else if (++retries > (long)MostRetriesPerTrial * trials)
                {
                    throw new InputException(
                        $"Fewer than 1 run in {MostRetriesPerTrial} lasts {QuietSlots} slots without a false alarm. "
                        + "Raise the threshold.");
                }

                ages = ages.WithElement(lane, 0);
            }

            network.Restart(Vector512.Equals(ages, Vector512<int>.Zero).AsSingle());
        }

        return (slots, forH1);
    }

    /// <summary>
    /// Returns one bit a lane: those that stopped, and those nearer H1. Of two opposite crossings the deeper decides.
    /// </summary>
    private (int Stopped, int Upward) RunUntilAnyStops(LaneNetwork network, ref Vector512<int> ages, int busy)
    {
        var upper = Vector512.Create((float)Upper);
        var lower = Vector512.Create((float)(Lower ?? double.NegativeInfinity));
        var quiet = Vector512.Create(QuietSlots ?? int.MaxValue);
        while (((int)Vector512.GreaterThan(ages, Vector512.Create(MaxSlots)).ExtractMostSignificantBits() & busy) == 0)
        {
            ages += Vector512<int>.One;
            network.Step(Vector512.GreaterThan(ages, quiet).AsSingle());
            if (Lower is null)
            {
                network.FloorAtZero();
            }

            network.Extremes(out Vector512<float> least, out Vector512<float> greatest);
            Vector512<float> crossed =
                Vector512.GreaterThanOrEqual(greatest, upper) | Vector512.LessThanOrEqual(least, lower);
            int stopped = busy & (int)crossed.ExtractMostSignificantBits();
            if (stopped != 0)
            {
                return (
                    stopped,
                    (int)Vector512.GreaterThanOrEqual(greatest - upper, lower - least).ExtractMostSignificantBits());
            }
        }

        throw new InputException($"A trial passed the limit of {MaxSlots:N0} slots. Lower the threshold.");
    }
}
