namespace RcFirmware.Recordings.Slots;

/// <summary>Measures how often readings were taken.</summary>
internal static class Pace
{
    /// <summary>Steps within this factor of each other count as the same pace.</summary>
    public const double Tolerance = 1.25;

    private const int StepsJudged = 100_000;

    /// <summary>The usual step, unmoved by gaps and jitter. Null for fewer than two samples.</summary>
    /// <param name="held">Rows come only on change, so the short steps show how often the sensor was read.</param>
    public static double? StepTicks(IEnumerable<Sample> samples, bool held)
    {
        long[] steps = SortedSteps(samples.Select(sample => sample.Ticks));
        if (steps.Length == 0)
        {
            return null;
        }

        long typical = steps[held ? steps.Length / 10 : (steps.Length - 1) / 2];
        return steps.Where(step => step > 0.5 * typical && step < 1.5 * typical).Average();
    }

    /// <summary>A silence that one step in a hundred exceeds.</summary>
    public static long LongStepTicks(IEnumerable<long> ticks) =>
        SortedSteps(ticks) is { Length: > 0 } steps ? steps[(steps.Length - 1) * 99 / 100] : 0;

    /// <summary>Keeps the sample nearest each slot, as a node that reads once a slot would see them.</summary>
    public static IEnumerable<Sample> Thin(
        IEnumerable<Sample> samples, double stepTicks, long slotTicks, long startTicks)
    {
        long previousSlot = -1;
        foreach (Sample sample in samples)
        {
            long slot = (sample.Ticks - startTicks + (long)(stepTicks / 2)) / slotTicks;
            if (slot != previousSlot)
            {
                previousSlot = slot;
                yield return sample;
            }
        }
    }

    /// <summary>To three figures and whole milliseconds, so that 4.0003 s is 4 s.</summary>
    public static TimeSpan Round(double ticks)
    {
        double unit = Math.Max(TimeSpan.TicksPerMillisecond, Math.Pow(10, Math.Floor(Math.Log10(ticks)) - 2));
        return TimeSpan.FromTicks((long)(Math.Max(1, Math.Round(ticks / unit)) * unit));
    }

    private static long[] SortedSteps(IEnumerable<long> ticks)
    {
        long[] first = [.. ticks.Take(StepsJudged)];
        return [.. first.Zip(first.Skip(1), (earlier, later) => later - earlier).Where(step => step > 0).Order()];
    }
}
