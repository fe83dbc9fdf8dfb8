using MathNet.Numerics.Distributions;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// The threshold that a finite quiet recording supports. A model can be run for as long as one likes,
/// but a recording holds few large excursions and their law is unknown, so this takes a confidence
/// bound that rests on counting them, not the best estimate.
/// </summary>
public static class SafeThreshold
{
    /// <summary>The accepted chance that the true rate of false alarms is above the one asked for.</summary>
    private const double Risk = 0.1;

    /// <summary>So many of the highest peaks give the tail's scale. With fewer the recording says little.</summary>
    public const int TailPeaks = 20;

    // Other gossip moves a peak a little.
    private const double Clearance = 1.02;

    /// <summary>The length of a recording, in intervals, at which no alarm in it confirms the interval.</summary>
    public static double IntervalsNeeded { get; } = -Math.Log(Risk);

    /// <summary>
    /// The interval to fit each of several statistics to, when any may raise a false alarm.
    /// They share the false alarms, and the risk too.
    /// </summary>
    public static double IntervalForEach(double intervalSlots, int statistics) =>
        intervalSlots * statistics * -Math.Log(Risk / statistics) / IntervalsNeeded;

    /// <param name="found">The peaks of a recording of so many slots, highest first.</param>
    public static double For(IEnumerable<Peak> found, int slots, double intervalSlots)
    {
        double[] peaks = [.. found.Select(peak => peak.Value), 0];
        double intervals = slots / intervalSlots;
        double threshold = intervals >= IntervalsNeeded
            ? Clearance * peaks[MostAlarms(intervals, peaks.Length - 1)]
            : (Clearance * peaks[0]) + (TailScale(peaks) * Math.Log(IntervalsNeeded / intervals));

        // For independent readings, e^threshold slots pass between false alarms at the least (Lorden's bound).
        return Math.Max(threshold, peaks.Length > TailPeaks ? 1 : Math.Log(intervalSlots));
    }

    /// <summary>The mean excess of the highest peaks: the rise that makes an alarm e times rarer.</summary>
    public static double TailScale(double[] peaks)
    {
        int count = Math.Min(TailPeaks, peaks.Length / 2);
        return count == 0 ? 1 : Math.Max(1, peaks.Take(count).Average() - peaks[count]);
    }

    /// <summary>
    /// Whether so many alarms in a recording of so many intervals are few enough. A short one's threshold lies
    /// beyond its peaks already, so an alarm that is due there is the luck of the gossip.
    /// </summary>
    public static bool Allows(int alarms, double intervals) =>
        alarms <= (intervals < IntervalsNeeded ? Math.Min(1, Math.Round(intervals)) : MostAlarms(intervals, alarms));

    // The largest count that would be unlikely if alarms came as often as allowed.
    private static int MostAlarms(double intervals, int most)
    {
        int alarms = 0;
        while (alarms < most && Poisson.CDF(intervals, alarms + 1) <= Risk)
        {
            alarms++;
        }

        return alarms;
    }
}
