using RcFirmware.Core;

namespace RcFirmware.Recordings.Slots;

internal readonly record struct Sample(long Ticks, double Value);

/// <summary>One node's readings in one file, at the times they were taken.</summary>
/// <param name="held">A reading stands until the next one.</param>
internal sealed class Series(string column, Timeline timeline, bool held)
{
    private const double ToleratedConflictShare = 0.1;

    private readonly ChunkedList<double> _values = new();

    /// <summary>The heading above the readings.</summary>
    public string Column { get; } = column;

    /// <summary>The node: the column, unless a long table or a file name says otherwise.</summary>
    public string Name { get; set; } = column;

    public Timeline Timeline => timeline;

    public bool IsHeld => held;

    public Faults BadCells { get; } = new(timeline.Path);

    public int NumberCount { get; private set; }

    /// <summary>A column of notes may hold the odd number. More than that, and its other cells are faults to report.</summary>
    public bool IsNumeric => NumberCount > BadCells.Count / 10;

    public void Add(double value)
    {
        _values.Add(value);
        NumberCount += double.IsNaN(value) ? 0 : 1;
    }

    /// <summary>In order of time, the last of any that share a time. Only a held series keeps its NaNs, which end a hold.</summary>
    /// <param name="lastUse">Frees the readings as it goes.</param>
    public IEnumerable<Sample> Samples(bool lastUse = false)
    {
        Sample? pending = null;
        foreach (int row in UsedRows())
        {
            if (pending is Sample earlier && earlier.Ticks != timeline.TicksOf(row))
            {
                yield return earlier;
            }

            pending = new Sample(timeline.TicksOf(row), _values[row]);
            _values.ReleaseBefore(lastUse && timeline.IsInOrder ? row : 0);
        }

        if (pending is Sample last)
        {
            yield return last;
        }
    }

    /// <summary>Null unless two rows give different readings for one time.</summary>
    /// <exception cref="InputException">So many do that the times cannot be what orders the readings.</exception>
    public string? ConflictWarning()
    {
        (int previous, int conflicts, string? first) = (-1, 0, null);
        foreach (int row in UsedRows())
        {
            if (previous >= 0 && timeline.TicksOf(row) == timeline.TicksOf(previous) && !_values[row].Equals(_values[previous]))
            {
                conflicts++;
                first ??= $"{timeline.Path} line {timeline.LineOf(row)} repeats the time of line {timeline.LineOf(previous)} with another reading of '{Name}'";
            }

            previous = row;
        }

        return conflicts > Math.Max(2, ToleratedConflictShare * NumberCount)
            ? throw new InputException($"{first}, as do {conflicts - 1} more. If a column names the nodes, give it with --node-column. "
                + "If the times are too coarse, give --time-column none and --slot.")
            : first is null ? null : $"{first}; the later row is used{(conflicts > 1 ? $", here and in {conflicts - 1} more places" : "")}.";
    }

    private IEnumerable<int> UsedRows()
    {
        for (int place = 0; place < timeline.Count; place++)
        {
            int row = timeline.RowAt(place);
            if (held || !double.IsNaN(_values[row]))
            {
                yield return row;
            }
        }
    }
}
