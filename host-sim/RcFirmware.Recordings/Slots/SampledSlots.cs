namespace RcFirmware.Recordings.Slots;

/// <summary>
/// Puts readings that were taken at a steady pace into common slots. A fixed grid would put two jittery readings in
/// one slot and none in the next. Instead a slot lasts until some node reads again, so aligned rows give one slot each
/// and unaligned nodes fall into step.
/// </summary>
internal sealed class SampledSlots(SlotTable table, TimeSpan slot, RecordingOptions options)
{
    private readonly long _gapTicks = options.GapFor(slot).Ticks;

    /// <param name="tracks">Those that ran at the same time.</param>
    public void Add(IReadOnlyList<Track> tracks)
    {
        long startTicks = Math.Max(options.From?.Ticks ?? 0, tracks.Min(track => track.Series.Timeline.FirstTicks));
        double longestTicks = slot.Ticks * (1 - (0.5 / tracks.Count));
        List<(int Column, Sample Sample)> instant = [];
        int current = -1;
        foreach ((int Column, Sample Sample) next
            in Track.InOrderOfTime(tracks.Select(track => (track.Column, AtMostOneASlot(track, startTicks)))))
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

    private IEnumerable<Sample> AtMostOneASlot(Track track, long startTicks) =>
        track.StepTicks is double step && step * Pace.Tolerance < slot.Ticks
            ? Pace.Thin(track.Readings(lastUse: true), step, slot.Ticks, startTicks)
            : track.Readings(lastUse: true);
}
