using RcFirmware.Core;
using RcFirmware.Desktop;

namespace RcFirmware.Recordings.Slots;

/// <param name="Age">How long before <paramref name="Ticks"/> it was measured.</param>
internal readonly record struct Sample(long Ticks, double Value, Freshness Freshness = default, TimeSpan Age = default);

/// <summary>One node's readings of one quantity in one file, at the times they were taken.</summary>
/// <param name="held">A reading stands until the next one.</param>
internal sealed class Series(string column, Timeline timeline, bool held)
{
    private const double ToleratedConflictShare = 0.1;
    private const int MostMarkers = 3;

    private readonly ChunkedList<double> _values = new();
    private readonly Dictionary<int, (Freshness, TimeSpan)> _unusualRows = [];
    private readonly Faults _badCells = new(timeline.Path);
    private readonly Faults _markedCells = new(timeline.Path);
    private readonly HashSet<string> _markers = [];

    /// <summary>The heading above the readings.</summary>
    public string Column { get; } = column;

    /// <summary>The node: the column, unless a long table or a file name says otherwise.</summary>
    public string Name { get; set; } = column;

    /// <summary>Its place among the quantities that were asked for.</summary>
    public int Quantity { get; set; }

    /// <summary>Anything earlier is not a reading.</summary>
    public long UsableFromTicks { get; set; }

    /// <summary>Equal for two series of one node and quantity.</summary>
    public (string, int) Identity => (Name.ToUpperInvariant(), Quantity);

    public Timeline Timeline => timeline;

    public bool IsHeld => held;

    public int NumberCount { get; private set; }

    public bool IsBlank => NumberCount + _badCells.Count + _markedCells.Count == 0;

    /// <summary>Notes may hold the odd number. Readings may have any amount of a few markers among them.</summary>
    public bool IsNumeric => NumberCount > 1 && _markers.Count <= MostMarkers
        ? NumberCount > _badCells.Count / 10
        : NumberCount > (_badCells.Count + _markedCells.Count) / 10;

    public void Add(double value, Freshness freshness, TimeSpan age)
    {
        if (freshness != Freshness.New || age != TimeSpan.Zero)
        {
            _unusualRows[_values.Count] = (freshness, age);
        }

        _values.Add(value);
        NumberCount += double.IsNaN(value) ? 0 : 1;
    }

    /// <summary>Notes a cell that gave no reading, and was not plainly empty.</summary>
    /// <param name="isMarker">It stands for a missing reading, and cannot be one that was misunderstood.</param>
    public void AddUnread(int line, string quotedCell, bool isMarker)
    {
        if (!isMarker)
        {
            _badCells.Add(
                line,
                $"{quotedCell} under '{Column}' is not a number like the others",
                "Mend them, or leave it out with --columns.");
            return;
        }

        _markedCells.Add(line, $"{quotedCell} under '{Column}' is not a number from the sensor");
        if (_markers.Count <= MostMarkers)
        {
            _markers.Add(quotedCell);
        }
    }

    public void ReportUnread(List<string> warnings)
    {
        _badCells.Report(NumberCount, "cells", warnings);
        _markedCells.Warn("cells", warnings);
    }

    /// <summary>
    /// In order of time, the last of any that share a time. Only a held series keeps its NaNs, which end a hold.
    /// </summary>
    /// <param name="lastUse">Frees the readings as it goes.</param>
    public IEnumerable<Sample> Samples(bool lastUse = false)
    {
        Sample? pending = null;
        foreach (int row in UsedRows())
        {
            if (pending is Sample earlier && earlier.Ticks != timeline.TicksOf(row))
            {
                yield return earlier;
                pending = null;
            }

            (Freshness freshness, TimeSpan age) = _unusualRows.GetValueOrDefault(row);
            freshness = pending?.Freshness.Then(freshness) ?? freshness;
            pending = new Sample(timeline.TicksOf(row), _values[row], freshness, age);
            _values.ReleaseBefore(lastUse && timeline.IsInOrder ? row : 0);
        }

        if (pending is Sample last)
        {
            yield return last;
        }
    }

    /// <summary>Those from <c>--from</c> until <c>--to</c>.</summary>
    public IEnumerable<Sample> InRange(RecordingOptions options, bool lastUse = false) => Samples(lastUse)
        .SkipWhile(sample => sample.Ticks < options.From?.Ticks)
        .TakeWhile(sample => !(sample.Ticks >= options.To?.Ticks));

    /// <summary>Null unless two rows give different readings for one time.</summary>
    /// <exception cref="InputException">So many do that the times cannot be what orders the readings.</exception>
    public string? ConflictWarning()
    {
        (int previous, int conflicts, string? first) = (-1, 0, null);
        foreach (int row in UsedRows())
        {
            if (previous >= 0 && timeline.TicksOf(row) == timeline.TicksOf(previous)
                && !_values[row].Equals(_values[previous])
                && !_unusualRows.ContainsKey(row) && !_unusualRows.ContainsKey(previous))
            {
                conflicts++;
                first ??= $"{timeline.Path} line {timeline.LineOf(row)} repeats the time of line "
                    + $"{timeline.LineOf(previous)} "
                    + $"with another reading of '{Name}'";
            }

            previous = row;
        }

        // A device may well send a message for each of its quantities within one second.
        if (conflicts > Math.Max(2, ToleratedConflictShare * NumberCount) && timeline.Origin != Origin.Messages)
        {
            string advice = timeline.Origin == Origin.UnnamedMessages
                ? "If they are several sensors', capture their topics too (mosquitto_sub -v), "
                    + "or name their field with --node-column."
                : "If a column names the nodes, give it with --node-column.";
            throw new InputException(
                $"{first}, as do {conflicts - 1} more. {advice} If the times are too coarse, "
                + "give --time-column none and --slot.");
        }

        return conflicts switch
        {
            0 => null,
            1 => $"{first}; the later row is used.",
            _ => $"{first}; the later row is used, here and in {conflicts - 1} more places.",
        };
    }

    private IEnumerable<int> UsedRows()
    {
        for (int place = 0; place < timeline.Count; place++)
        {
            int row = timeline.RowAt(place);
            if ((held || !double.IsNaN(_values[row])) && timeline.TicksOf(row) >= UsableFromTicks)
            {
                yield return row;
            }
        }
    }
}
