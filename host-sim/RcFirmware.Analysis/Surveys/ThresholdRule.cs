using MathNet.Numerics.Distributions;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// The thresholds that a finite quiet recording supports, for several sums that share the false alarms.
/// Each sum's peaks are put on a scale of its own, and then one level is found for all.
/// A recording holds few large peaks and their law is unknown, so that level rests on counting them.
/// </summary>
internal static class ThresholdRule
{
    /// <summary>The accepted chance that the true rate of false alarms is above the one asked for.</summary>
    private const double Risk = 0.1;

    // So many of the highest peaks show how fast higher ones grow rarer. On real sites it takes at least
    // this much more movement to make one e times rarer.
    private const int TailPeaks = 20;
    private const double LeastTailScale = 0.03;

    // Other gossip moves a peak a little.
    private const double Clearance = 1.02;

    // A sum's scale is the mean of so many of its peaks, after the highest, which may have been a real event.
    private const int ScalePeaks = 3;

    // A few peaks say little, so each scale is moved upward: half way on a log scale toward that of
    // the loud sensors, and a quarter of the way toward the louder direction's.
    private const double TowardLoudSensors = 0.5;
    private const double TowardLouderDirection = 0.25;
    private const double LoudestOverNext = 2;

    // Peaks that far above the next are left to raise alarms, as long as they are fewer than are due.
    private const double OutlierRatio = 1.1;
    private const double OutliersPerInterval = 0.8;

    /// <summary>The length of a recording, in intervals, at which no alarm in it confirms the interval.</summary>
    public static double IntervalsNeeded { get; } = -Math.Log(Risk);

    /// <summary>
    /// The interval to fit each of several quantities to, when any may raise a false alarm.
    /// They share the false alarms, and the risk too.
    /// </summary>
    public static double IntervalForEach(double intervalSlots, int quantities) =>
        intervalSlots * quantities * -Math.Log(Risk / quantities) / IntervalsNeeded;

    /// <summary>One threshold for each sum.</summary>
    public static double[] Fit(SumHistory[] sums, FalseAlarmBudget budget)
    {
        double[] scales = ScalesOf(sums);
        double[] peaks = Pooled(sums, scales, budget);
        LimitOutliers(peaks, (int)(OutliersPerInterval * budget.Intervals));
        double level = budget.Margin * Level(peaks, budget.Share * budget.Intervals);

        // For independent readings, e^threshold slots pass between false alarms at the least (Lorden's bound).
        double lorden = Math.Log(budget.IntervalSlots * sums.Length / budget.Share);
        return [.. sums.Select((sum, index) =>
            Math.Max((level * scales[index]) - sum.Allowance, sum.Peaks.Length > TailPeaks ? 1 : lorden))];
    }

    /// <summary>The slot of a peak far above all but a few others, which was probably a real event.</summary>
    public static int? OutlierSlot(SumHistory[] sums)
    {
        Peak[] peaks = [.. sums.SelectMany(sum => sum.Peaks).OrderByDescending(peak => peak.Value)];
        double[] values = [.. peaks.Select(peak => peak.Value)];
        return values.Length > TailPeaks / 2 && (StandsAbove(2) || StandsAbove(5)) ? peaks[0].Slot : null;

        bool StandsAbove(int rank) =>
            values[0] > rank * values[rank] && values[0] > values[rank] + (6 * Math.Max(1, TailScale(values[rank..])));
    }

    private static double[] ScalesOf(SumHistory[] sums)
    {
        double[] own = [.. sums.Select(sum =>
            sum.Unit * (sum.Allowance + (sum.Peaks.Skip(1).Take(ScalePeaks).Sum(peak => peak.Value) / ScalePeaks)))];

        Dictionary<Direction, double> loud = sums.Zip(own).GroupBy(pair => pair.First.Way, pair => pair.Second)
            .ToDictionary(way => way.Key, way => Loud([.. way.OrderDescending()]));
        double louder = loud.Values.Max();
        return [.. sums.Select((sum, index) => own[index] / sum.Unit
            * Math.Pow(Math.Max(1, loud[sum.Way] / own[index]), TowardLoudSensors)
            * Math.Pow(louder / loud[sum.Way], TowardLouderDirection))];
    }

    // A sensor that is far louder than all the rest says little about them.
    private static double Loud(double[] scales) =>
        scales is [double loudest, double next, ..] && loudest > LoudestOverNext * next ? next : scales[0];

    // Highest first. One disturbance that reaches several sums is one alarm.
    private static double[] Pooled(SumHistory[] sums, double[] scales, FalseAlarmBudget budget)
    {
        int needed = (2 * TailPeaks) + (int)budget.Intervals + 1;
        IEnumerable<Peak> all = sums.SelectMany((sum, index) => sum.Peaks.Take(needed)
            .Select(peak => peak with { Value = (peak.Value + sum.Allowance) / scales[index] }));
        int span = Math.Max(1, budget.HoldSlots);
        HashSet<int> taken = [];
        List<double> pooled = [];
        foreach (Peak peak in all.OrderByDescending(peak => peak.Value))
        {
            int place = peak.Slot / span;
            if (!taken.Contains(place - 1) && !taken.Contains(place + 1) && taken.Add(place))
            {
                pooled.Add(peak.Value);
            }
        }

        return [.. pooled];
    }

    // One real event in the survey must not make the network deaf to others of its size.
    private static void LimitOutliers(double[] peaks, int most)
    {
        for (int rank = Math.Min(most, peaks.Length / 4) - 1; rank >= 0; rank--)
        {
            peaks[rank] = Math.Min(peaks[rank], OutlierRatio * peaks[rank + 1]);
        }
    }

    private static double Level(double[] peaks, double intervals)
    {
        if (intervals >= IntervalsNeeded)
        {
            return Clearance * peaks[MostAlarms(intervals, peaks.Length - 1)];
        }

        double tailScale = Math.Max(TailScale(peaks), LeastTailScale * peaks[0]);
        return (Clearance * peaks[0]) + (tailScale * Math.Log(IntervalsNeeded / intervals));
    }

    // The mean excess of the highest peaks: the rise that makes an alarm e times rarer.
    private static double TailScale(double[] peaks)
    {
        int count = Math.Min(TailPeaks, peaks.Length / 2);
        return count == 0 ? 0 : peaks.Take(count).Average() - peaks[count];
    }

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
