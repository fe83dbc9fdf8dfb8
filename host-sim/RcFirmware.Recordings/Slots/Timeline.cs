using RcFirmware.Core;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Recordings.Slots;

/// <summary>What wrote the rows, where that bears on how they are read.</summary>
internal enum Origin
{
    Table,
    HomeAssistant,
    Messages,

    /// <summary>Messages that do not say whose they are.</summary>
    UnnamedMessages,
}

/// <summary>The times and line numbers of some rows of a file, which the columns of those rows share.</summary>
internal sealed class Timeline(string path)
{
    private readonly ChunkedList<long> _ticks = new();
    private readonly ChunkedList<int> _lines = new();
    private int[]? _sortedRows;
    private int _stepsBack;
    private int _firstStepBackRow;

    public string Path => path;

    public Origin Origin { get; init; }

    public int Count => _ticks.Count;

    public bool IsInOrder => _stepsBack == 0;

    public long FirstTicks => TicksOf(RowAt(0));

    public long LastTicks => TicksOf(RowAt(Count - 1));

    /// <summary>
    /// Rows that are all reversed or shuffled need no remark. A few steps back may be a clock being set.
    /// </summary>
    public string? ClockWarning => _stepsBack > 0 && _stepsBack <= Math.Max(1, Count / 1000)
        ? $"{path} line {LineOf(_firstStepBackRow)}: the time steps back by {StepBack(_firstStepBackRow)}; "
            + "rows are read in order of time. "
            + "If summer time ended there, give --time-zone."
        : null;

    /// <summary>The times count from a start, or are times of day.</summary>
    public bool IsUndated => new DateTime(LastTicks).Year <= DateTime.UnixEpoch.Year;

    /// <summary>A sentence for a message.</summary>
    public static string Span(IEnumerable<Timeline> times) =>
        $"Its rows run from {Durations.Iso(new DateTime(times.Min(each => each.FirstTicks)))} "
        + $"to {Durations.Iso(new DateTime(times.Max(each => each.LastTicks)))}.";

    /// <summary>Sorting the rows of a counter that starts again would shuffle two runs into one.</summary>
    public void RefuseRestart()
    {
        const int Rows = 10;
        bool StartsAgain(int row) => _ticks[row] <= _ticks[Rows] && _ticks[row] < _ticks[row - Rows];
        if (_stepsBack > 0 && _stepsBack <= Count / Rows && IsUndated
            && Enumerable.Range(Rows, Count - Rows).FirstOrDefault(StartsAgain) is > 0 and int restart)
        {
            throw new InputException($"{path} line {LineOf(restart)}: the time starts again, as after a reboot. "
                + "Put each run in a file of its own, or give --time-column none and --slot.");
        }
    }

    public void Add(long ticks, int line)
    {
        if (Count > 0 && ticks < _ticks[Count - 1] && _stepsBack++ == 0)
        {
            _firstStepBackRow = Count;
        }

        _ticks.Add(ticks);
        _lines.Add(line);
    }

    /// <summary>The row at this place in order of time. Rows with one time keep their order.</summary>
    public int RowAt(int place) =>
        IsInOrder ? place : (_sortedRows ??= [.. Enumerable.Range(0, Count).OrderBy(TicksOf)])[place];

    public long TicksOf(int row) => _ticks[row];

    public int LineOf(int row) => _lines[row];

    private string StepBack(int row) => Durations.Describe(TimeSpan.FromTicks(_ticks[row - 1] - _ticks[row]));
}
