namespace RcFirmware.Recordings.Slots;

/// <summary>
/// Puts readings that were taken at a steady pace into common slots. A fixed grid would put two jittery readings in
/// one slot and none in the next. Instead a slot lasts until some node reads again, so aligned rows give one slot each
/// and unaligned nodes fall into step.
/// </summary>
internal sealed class SampledSlots(SlotTable table, TimeSpan slot, RecordingOptions options)
{
    private const int ReadingsJudged = 100_000;
    private const int LeastSlotsJudged = 50;

    // How far the slots together may be from the time that the clock gives them.
    private const double ClockTolerance = 0.1;

    private readonly long _gapTicks = options.GapFor(slot).Ticks;

    /// <summary>
    /// Whether such slots would last as long as they are said to, most of them and in sum.
    /// Irregular reports make slots that do not, and every length of time counted in them would be wrong.
    /// </summary>
    public static bool KeepTime(IReadOnlyList<Track> tracks, TimeSpan slot, RecordingOptions options)
    {
        var table = new SlotTable(tracks.Max(track => track.Column) + 1);
        var trial = new SampledSlots(table, slot, options);
        trial.Add(trial.Merge(tracks, lastUse: false).Take(ReadingsJudged), tracks.Count);
        double[] lengths =
        [
            .. table.Stretches.SelectMany(stretch => Enumerable.Range(stretch.FirstSlot, stretch.SlotCount - 1))
                .Select(index => (double)(table.Ticks[index + 1] - table.Ticks[index]) / slot.Ticks),
        ];
        int steady = lengths.Count(length => length * Pace.Tolerance >= 1 && length <= Pace.Tolerance);
        return lengths.Length < LeastSlotsJudged
            || (Math.Abs(lengths.Average() - 1) <= ClockTolerance && steady >= lengths.Length / 2);
    }

    /// <param name="tracks">Those that ran at the same time.</param>
    public void Add(IReadOnlyList<Track> tracks) => Add(Merge(tracks, lastUse: true), tracks.Count);

    private IEnumerable<(int Column, Sample Sample)> Merge(IReadOnlyList<Track> tracks, bool lastUse)
    {
        long startTicks = Math.Max(options.From?.Ticks ?? 0, tracks.Min(track => track.Series.Timeline.FirstTicks));
        return Track.InOrderOfTime(tracks.Select(track => (track.Column, AtMostOneASlot(track, startTicks, lastUse))));
    }

    private void Add(IEnumerable<(int Column, Sample Sample)> samples, int trackCount)
    {
        double longestTicks = slot.Ticks * (1 - (0.5 / trackCount));
        List<(int Column, Sample Sample)> instant = [];
        int current = -1;
        foreach ((int Column, Sample Sample) next in samples)
        {
            if (instant.Count > 0 && next.Sample.Ticks != instant[0].Sample.Ticks)
            {
                current = Place(instant, current, longestTicks);
            }

            instant.Add(next);
        }

        if (instant.Count > 0)
        {
            Place(instant, current, longestTicks);
        }
    }

    private int Place(List<(int Column, Sample Sample)> instant, int current, double longestTicks)
    {
        long ticks = instant[0].Sample.Ticks;
        bool full = current < 0 || ticks - table.Ticks[current] >= longestTicks;
        foreach ((int column, _) in instant)
        {
            full = full || !double.IsNaN(table.Readings[column][current]);
        }

        if (full)
        {
            current = table.Add(ticks, afterGap: current < 0 || ticks - table.Ticks[current] > _gapTicks);
        }

        foreach ((int column, Sample sample) in instant)
        {
            table.Readings[column][current] = sample.Value;
        }

        instant.Clear();
        return current;
    }

    private IEnumerable<Sample> AtMostOneASlot(Track track, long startTicks, bool lastUse) =>
        track.StepTicks is double step && step * Pace.Tolerance < slot.Ticks
            ? Pace.Thin(track.Readings(lastUse), step, slot.Ticks, startTicks)
            : track.Readings(lastUse);
}
