namespace RcFirmware.Recordings.Slots;

/// <summary>Puts the readings of nodes that ran at the same time into common slots.</summary>
internal sealed class SlotBuilder(SlotTable table, TimeSpan slot, RecordingOptions options)
{
    private const int GapSlots = 10;

    // Where rows come only on change, silence is usual. This many times the usual long silence is an outage.
    private const int HeldGapFactor = 20;

    private readonly long _fromTicks = options.From?.Ticks ?? 0;
    private readonly long _toTicks = options.To?.Ticks ?? long.MaxValue;
    private readonly long _gapTicks = (options.Gap ?? slot * GapSlots).Ticks;

    public static IEnumerable<Sample> InRange(Series series, RecordingOptions options, bool lastUse = false) => series.Samples(lastUse)
        .SkipWhile(sample => sample.Ticks < options.From?.Ticks)
        .TakeWhile(sample => !(sample.Ticks >= options.To?.Ticks));

    /// <param name="nodes">Each series with its node's place in the table.</param>
    public void Add(IReadOnlyList<(int Node, Series Series)> nodes)
    {
        if (nodes.Any(node => node.Series.IsHeld))
        {
            AddHeld(nodes);
        }
        else
        {
            AddSampled(nodes);
        }
    }

    private static IEnumerable<(int Node, Sample Sample)> InOrderOfTime(IEnumerable<(int Node, IEnumerable<Sample> Samples)> nodes)
    {
        var queue = new PriorityQueue<(int Node, IEnumerator<Sample> Samples), long>();
        foreach ((int node, IEnumerable<Sample> samples) in nodes)
        {
            Advance((node, samples.GetEnumerator()));
        }

        while (queue.TryDequeue(out (int Node, IEnumerator<Sample> Samples) next, out _))
        {
            yield return (next.Node, next.Samples.Current);
            Advance(next);
        }

        void Advance((int Node, IEnumerator<Sample> Samples) cursor)
        {
            if (cursor.Samples.MoveNext())
            {
                queue.Enqueue(cursor, cursor.Samples.Current.Ticks);
            }
        }
    }

    // A fixed grid would put two jittery readings in one slot and none in the next. Instead a slot lasts until
    // some node reads again, so aligned rows give one slot each and unaligned nodes fall into step.
    private void AddSampled(IReadOnlyList<(int Node, Series Series)> nodes)
    {
        long startTicks = Math.Max(_fromTicks, nodes.Min(node => node.Series.Timeline.FirstTicks));
        double longestTicks = slot.Ticks * (1 - (0.5 / nodes.Count));
        List<(int Node, Sample Sample)> instant = [];
        int current = -1;
        foreach ((int Node, Sample Sample) next in InOrderOfTime(nodes.Select(node => (node.Node, AtMostOneASlot(node.Series, startTicks)))))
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

    private int Place(List<(int Node, Sample Sample)> instant, int current, double longestTicks)
    {
        long ticks = instant[0].Sample.Ticks;
        bool full = current < 0 || ticks - table.Ticks[current] >= longestTicks;
        foreach ((int node, _) in instant)
        {
            full = full || !double.IsNaN(table.Readings[node][current]);
        }

        if (full)
        {
            current = table.Add(ticks, afterGap: current < 0 || ticks - table.Ticks[current] > _gapTicks);
        }

        foreach ((int node, Sample sample) in instant)
        {
            table.Readings[node][current] = sample.Value;
        }

        instant.Clear();
        return current;
    }

    private IEnumerable<Sample> AtMostOneASlot(Series series, long startTicks) =>
        Pace.StepTicks(InRange(series, options), held: false) is double step && step * Pace.Tolerance < slot.Ticks
            ? Pace.Thin(InRange(series, options, lastUse: true), step, slot.Ticks, startTicks)
            : InRange(series, options, lastUse: true);

    private void AddHeld(IReadOnlyList<(int Node, Series Series)> nodes)
    {
        IEnumerable<(int Node, Sample Sample)> changes = InOrderOfTime(nodes.Select(node => (node.Node, node.Series.Samples())));
        long outageTicks = options.Gap?.Ticks ?? Math.Max(_gapTicks, HeldGapFactor * Pace.LongStepTicks(changes.Select(change => change.Sample.Ticks)));
        double[] standing = [.. table.Readings.Select(_ => double.NaN)];
        (long dueTicks, long changedTicks, long filledTicks) = (0, 0, 0);
        foreach ((int node, Sample sample) in changes)
        {
            if (sample.Ticks - changedTicks > outageTicks)
            {
                FillUntil(changedTicks + (slot.Ticks / 2));
                (dueTicks, filledTicks) = (sample.Ticks, 0);
            }

            FillUntil(sample.Ticks - (slot.Ticks / 2));
            (standing[node], changedTicks) = (sample.Value, sample.Ticks);
        }

        FillUntil(changedTicks + (slot.Ticks / 2));

        void FillUntil(long endTicks)
        {
            for (; dueTicks > 0 && dueTicks <= endTicks; dueTicks += slot.Ticks)
            {
                if (dueTicks >= _fromTicks && dueTicks < _toTicks && !Array.TrueForAll(standing, double.IsNaN))
                {
                    int added = table.Add(dueTicks, afterGap: dueTicks - filledTicks > _gapTicks);
                    filledTicks = dueTicks;
                    for (int node = 0; node < standing.Length; node++)
                    {
                        table.Readings[node][added] = standing[node];
                    }
                }
            }
        }
    }
}
