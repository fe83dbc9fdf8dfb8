using RcFirmware.Core;
using RcFirmware.Desktop;

namespace RcFirmware.Recordings;

/// <summary>A recording's slots while they are being filled: a column for each node and quantity.</summary>
internal sealed class SlotTable(int columnCount)
{
    // Asked only of a table that is complete.
    private bool? _hasHeldReadings;

    public ChunkedList<long> Ticks { get; } = new();

    public ChunkedList<double>[] Readings { get; } =
        [.. Enumerable.Range(0, columnCount).Select(_ => new ChunkedList<double>())];

    /// <summary>Beside each reading.</summary>
    public ChunkedList<Freshness>[] Freshness { get; } =
        [.. Enumerable.Range(0, columnCount).Select(_ => new ChunkedList<Freshness>())];

    public bool HasHeldReadings => _hasHeldReadings ??= Freshness.Any(column =>
        Enumerable.Range(0, column.Count).Any(slot => column[slot] != Desktop.Freshness.New));

    public List<Stretch> Stretches { get; } = [];

    /// <summary>Adds a slot with no readings yet, and returns its index.</summary>
    public int Add(long ticks, bool afterGap)
    {
        if ((long)Ticks.Count * columnCount >= RecordingLimits.Readings)
        {
            throw new InputException("The recording makes more than the limit of "
                + $"{RecordingLimits.Readings:N0} readings. "
                + "Give a longer --slot, or use --from and --to.");
        }

        if (afterGap)
        {
            Stretches.Add(new Stretch(Ticks.Count, 0));
        }

        Stretches[^1] = Stretches[^1] with { SlotCount = Stretches[^1].SlotCount + 1 };
        Ticks.Add(ticks);
        for (int column = 0; column < columnCount; column++)
        {
            Readings[column].Add(double.NaN);
            Freshness[column].Add(default);
        }

        return Ticks.Count - 1;
    }
}
