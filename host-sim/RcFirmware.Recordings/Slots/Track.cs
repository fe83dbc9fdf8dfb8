using RcFirmware.Desktop;

namespace RcFirmware.Recordings.Slots;

/// <summary>A series on its way into slots: its place in the table, and the pace of its readings.</summary>
internal sealed class Track
{
    private readonly RecordingOptions _options;

    public Track(int column, Series series, RecordingOptions options)
    {
        (Column, Series, _options) = (column, series, options);
        Repeats = new Repeats(Measured(lastUse: false), options.Slot);
        IsHeld = series.IsHeld;
        StepTicks = Pace.StepTicks(Readings(), IsHeld);
    }

    public int Column { get; }

    public Series Series { get; }

    public Repeats Repeats { get; }

    /// <summary>Null for fewer than two readings.</summary>
    public double? StepTicks { get; private set; }

    /// <summary>A reading stands until the next one.</summary>
    public bool IsHeld { get; private set; }

    public void Hold() => (IsHeld, StepTicks) = (true, Pace.StepTicks(Readings(), held: true));

    /// <summary>Those in the time asked for, without their repeats.</summary>
    /// <param name="lastUse">Frees them as it goes.</param>
    public IEnumerable<Sample> Readings(bool lastUse = false) => Repeats.Merge(Measured(lastUse));

    /// <summary>The samples of several columns as one sequence.</summary>
    public static IEnumerable<(int Column, Sample Sample)> InOrderOfTime(
        IEnumerable<(int Column, IEnumerable<Sample> Samples)> columns)
    {
        var queue = new PriorityQueue<(int Column, IEnumerator<Sample> Samples), long>();
        foreach ((int column, IEnumerable<Sample> samples) in columns)
        {
            Advance((column, samples.GetEnumerator()));
        }

        while (queue.TryDequeue(out (int Column, IEnumerator<Sample> Samples) next, out _))
        {
            yield return (next.Column, next.Samples.Current);
            Advance(next);
        }

        void Advance((int Column, IEnumerator<Sample> Samples) cursor)
        {
            if (cursor.Samples.MoveNext())
            {
                queue.Enqueue(cursor, cursor.Samples.Current.Ticks);
            }
        }
    }

    private IEnumerable<Sample> Measured(bool lastUse) =>
        Series.InRange(_options, lastUse).Where(sample => sample.Freshness != Freshness.Held);
}
