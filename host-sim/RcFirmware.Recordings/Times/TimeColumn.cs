using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Times;

/// <summary>Reads the times of a table's rows, using whatever the file states about them.</summary>
internal sealed class TimeColumn
{
    private readonly Table _table;
    private readonly TimeParts _parts;
    private readonly RecordingOptions _options;
    private readonly List<string> _warnings;
    private readonly Statements _stated;
    private readonly Func<Row, long?> _ticksOf;

    private TimeColumn(Table table, TimeParts parts, RecordingOptions options, List<string> warnings)
    {
        (_table, _parts, _options, _warnings) = (table, parts, options, warnings);
        _stated = new Statements(table, parts.Columns);
        DateOrder order = options.DateOrder ?? _stated.Order ?? DateOrderSearch.Find(table, parts.TextOf, warnings);
        var written = new WrittenTimes(order, Zone());
        CellKind kind = table.Sample.CountBy(row => Cell.KindOf(parts.TextOf(row))).MaxBy(count => count.Value).Key;
        if (kind == CellKind.Number && parts.Columns is [int column] && !NumericTimes.SpellDates(table, column))
        {
            long StartTicks() => Start(written) ?? DateTime.UnixEpoch.Ticks;
            _ticksOf = new NumericTimes(table, column, options, written, StartTicks, warnings).TicksOf;
        }
        else if (kind == CellKind.Clock)
        {
            _ticksOf = ClockReader(written, order);
        }
        else
        {
            AssumeYear(written);
            _ticksOf = row => written.TicksOf(parts.TextOf(row));
        }
    }

    public int[] Columns => _parts.Columns;

    /// <summary>Null if the table has no times.</summary>
    public static TimeColumn? Find(Table table, RecordingOptions options, List<string> warnings) =>
        TimeSearch.Find(table, options.TimeColumns) is { } parts
            ? new TimeColumn(table, parts, options, warnings)
            : null;

    /// <summary>In UTC; null if the row has no time that can be read.</summary>
    public long? TicksOf(Row row) => _ticksOf(row);

    /// <summary>Why a row has no time, and what to do if many have none.</summary>
    public (string Cause, string Advice) FaultOf(Row row)
    {
        string text = _parts.TextOf(row);
        string cause = $"{Cell.Quote(text)} is not a time that can be read";
        return TimeSpelling.Of(text) switch
        {
            { Zone: [_, ..] zone } when Zones.Stated(zone) is null =>
                ($"{cause}: {zone} does not name one zone", "Give the zone, as in --time-zone +05:30."),
            { Fields: not null, Clock: not null } when (_options.DateOrder ?? _stated.Order) is not null =>
                ($"{cause} with the day and month in the order given", "Give the right order with --date-order."),
            _ => ($"{cause}, such as 2025-01-31T14:05:00Z",
                "Name another column with --time-column. If the rows are evenly spaced, "
                    + "give --time-column none and --slot."),
        };
    }

    private TimeZoneInfo? Zone()
    {
        if (_stated.Zone is not string name)
        {
            return _options.TimeZone;
        }

        TimeZoneInfo? stated = Zones.Stated(name);
        if (stated is null && _options.TimeZone is null)
        {
            _warnings.Add(
                $"{_table.Path}: '{name}' does not name one zone, so the times are read as UTC. "
                + "Give the zone with --time-zone.");
        }
        else if (stated is not null && _options.TimeZone is { } given && given.BaseUtcOffset != stated.BaseUtcOffset)
        {
            _warnings.Add(
                $"{_table.Path} says that its times are in {name}, so --time-zone applies only to --from and --to.");
        }

        return stated ?? _options.TimeZone;
    }

    private long? Start(WrittenTimes written)
    {
        if (_stated.Start is not string start || !IsPlain(start) || written.TicksOf(start) is not long ticks)
        {
            return null;
        }

        _warnings.Add($"{_table.Path}: its rows have no dates, so they count from the {start} that stands above them.");
        return ticks;
    }

    // The rows cannot show the order of a date that stands only in a note.
    private bool IsPlain(string date) =>
        TimeSpelling.Of(date)?.Fields is null || (_options.DateOrder ?? _stated.Order) is not null;

    private Func<Row, long?> ClockReader(WrittenTimes written, DateOrder order)
    {
        if (Start(written) is not long startTicks)
        {
            return row => written.TicksOfClock(_parts.TextOf(row), firstDay: null);
        }

        // Clocks that begin at nought are a stopwatch's.
        bool stopwatch = TimeSpelling.Of(_parts.TextOf(_table.Sample[0]))?.Clock < TimeSpan.FromMinutes(1);
        DateTime? firstDay = stopwatch ? null : TimeSpelling.Of(_stated.Start!)!.Day(order, written.Year);
        long shiftTicks = stopwatch ? startTicks - DateTime.UnixEpoch.Ticks : 0;
        return row => written.TicksOfClock(_parts.TextOf(row), firstDay) + shiftTicks;
    }

    private void AssumeYear(WrittenTimes written)
    {
        if (TimeSpelling.Of(_parts.TextOf(_table.Sample[0])) is not { LacksYear: true } first)
        {
            return;
        }

        DateTime saved = File.GetLastWriteTimeUtc(_table.Path);
        written.Year = first.Day(DateOrder.YearFirst, saved.Year) > saved.AddDays(1) ? saved.Year - 1 : saved.Year;
        _warnings.Add(
            $"{_table.Path}: its dates have no year. They are taken to start in {written.Year}, "
            + "from when the file was saved.");
    }
}
