namespace RcFirmware.Recordings.Slots;

/// <summary>Makes one reading of a message and its repeats, which would otherwise each make a slot.</summary>
internal sealed class Repeats
{
    private const int StepsJudged = 100_000;
    private const int LeastBursts = 5;
    private const int LargestBurst = 8;

    // The pause between bursts is at least this many times any step within one.
    private const int LeastContrast = 8;

    // Readings further apart than this are one burst only if they agree.
    private const long LongestMixedBurstTicks = 2 * TimeSpan.TicksPerSecond;

    private readonly long _burstTicks;
    private readonly long _echoTicks;

    /// <param name="slot">If the user gave one, readings that far apart are never merged.</param>
    public Repeats(IEnumerable<Sample> samples, TimeSpan? slot)
    {
        Sample[] opening = [.. samples.Take(StepsJudged)];
        long longestTicks = (long)((slot?.Ticks ?? long.MaxValue) / Pace.Tolerance);
        _burstTicks = Math.Min(longestTicks, BurstTicks(opening));

        // A reading that comes again well before the next is due was sent twice.
        _echoTicks = Math.Min(longestTicks, (long)((Pace.StepTicks(Merge(opening), held: false) ?? 0) / 2));
        Share = opening.Length == 0 ? 0 : 1 - ((double)Merge(opening).Count() / opening.Length);
    }

    /// <summary>Of the samples, those that are merged away.</summary>
    public double Share { get; }

    /// <summary>Each burst becomes its last value, at its first time.</summary>
    public IEnumerable<Sample> Merge(IEnumerable<Sample> samples)
    {
        Sample? pending = null;
        long previousTicks = 0;
        foreach (Sample sample in samples)
        {
            if (pending is Sample first && IsRepeat(first, previousTicks, sample))
            {
                pending = first with { Value = sample.Value };
            }
            else
            {
                if (pending is Sample finished)
                {
                    yield return finished;
                }

                pending = sample;
            }

            previousTicks = sample.Ticks;
        }

        if (pending is Sample last)
        {
            yield return last;
        }
    }

    // The longest step within a burst, or 0 unless bursts are the rule: many short steps, many long, and none between.
    private static long BurstTicks(Sample[] samples)
    {
        (long Ticks, bool Agrees)[] steps =
            [
                .. samples.Zip(
                    samples.Skip(1),
                    (earlier, later) => (later.Ticks - earlier.Ticks, later.Value.Equals(earlier.Value))).Order(),
            ];
        for (int count = steps.Length - 1; count >= Math.Max(1, steps.Length / 4); count--)
        {
            long longest = steps[count - 1].Ticks;
            if (steps[count].Ticks >= LeastContrast * longest && AreBursts(steps[..count], steps.Length - count))
            {
                return longest + (longest / 2);
            }
        }

        return 0;
    }

    private static bool AreBursts((long Ticks, bool Agrees)[] shortSteps, int pauses)
    {
        bool agree = shortSteps.Count(step => step.Agrees) >= 0.9 * shortSteps.Length;
        bool areMany = pauses >= Math.Max(LeastBursts, (shortSteps.Length + pauses) / LargestBurst);

        // A radio sensor sends each reading any number of times within a moment.
        bool areBrief = shortSteps.Sum(step => step.Ticks) < (pauses + 1) * LongestMixedBurstTicks;
        return (areMany && (agree || shortSteps[^1].Ticks <= LongestMixedBurstTicks)) || (agree && areBrief);
    }

    private bool IsRepeat(Sample first, long previousTicks, Sample sample) =>
        (sample.Ticks - previousTicks <= _burstTicks && sample.Ticks - first.Ticks <= LargestBurst * _burstTicks)
        || (sample.Value.Equals(first.Value) && sample.Ticks - first.Ticks < _echoTicks);
}
