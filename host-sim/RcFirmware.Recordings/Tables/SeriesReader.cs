using RcFirmware.Core;
using RcFirmware.Recordings.Slots;

namespace RcFirmware.Recordings.Tables;

/// <summary>Reads a wide or a long table into one series per node.</summary>
internal sealed class SeriesReader
{
    // Enough unreadable rows, with none readable, to give up without reading the rest.
    private const int HopelessRows = 1000;

    private readonly Table _table;
    private readonly RecordingOptions _options;
    private readonly TimeColumn? _time;
    private readonly ColumnRoles _roles;
    private readonly int[] _keyColumns;
    private readonly int _neededWidth;
    private readonly NumberFormat[] _numbers;
    private readonly Faults _badRows;
    private readonly Dictionary<string, Source> _sources = new(StringComparer.OrdinalIgnoreCase);
    private int _rowCount;

    private SeriesReader(Table table, RecordingOptions options, List<string> warnings)
    {
        (_table, _options) = (table, options);
        _time = TimeColumn.Find(table, options, warnings);
        if (_time is null && options.Slot is null)
        {
            throw new InputException($"{table.Path} has no column of times (it has: {Names.List(table.Columns)}). "
                + "Give the time between rows, as in --slot 5s, or name the column with --time-column.");
        }

        _roles = new ColumnRoles(table, _time?.Columns ?? [], options);
        _keyColumns = _roles.Quantity is int quantity ? [.. _roles.Node, quantity] : _roles.Node;
        _neededWidth = _roles.Values.Where(column => table.Kinds[column] == CellKind.Number).Concat(_keyColumns).DefaultIfEmpty().Max() + 1;
        _numbers = [.. _roles.Values.Select(column => new NumberFormat(table, column, options.DecimalComma))];
        _badRows = new Faults(table.Path);
        warnings.AddRange(_roles.Doubt is null ? [] : [_roles.Doubt]);
    }

    public static List<Series> Read(string path, RecordingOptions options, List<string> warnings)
    {
        using var table = Table.Open(path);
        var reader = new SeriesReader(table, options, warnings);
        foreach (Row row in table.Rows().TakeWhile(_ => reader._rowCount > 0 || reader._badRows.Count < HopelessRows))
        {
            reader.Add(row);
        }

        reader._badRows.Report(reader._rowCount, "rows", warnings);
        return reader.Finish(warnings);
    }

    private void Add(Row row)
    {
        long? ticks = _time?.TicksOf(row);
        if (ticks is null && (row.IsComment || RepeatsHeader(row)))
        {
            return;
        }

        if (_time is not null && ticks is null)
        {
            _badRows.Add(row.Line, $"'{Shorten(_time.TextOf(row))}' is not a time that can be read, such as 2025-01-31T14:05:00Z");
        }
        else if (row.Cells.Length < _neededWidth || row.FilledWidth > _table.Columns.Count)
        {
            _badRows.Add(row.Line, $"it has {row.Cells.Length} cells where the table has {_table.Columns.Count} columns");
        }
        else if (_roles.Node is [int node] && row[node].Length == 0)
        {
            _badRows.Add(row.Line, $"'{_table.Columns[node]}' is empty");
        }
        else
        {
            Store(row, ticks);
        }
    }

    private void Store(Row row, long? ticks)
    {
        if ((long)++_rowCount * _roles.Values.Length > RecordingLimits.Readings)
        {
            throw new InputException($"{_table.Path} has more than the limit of {RecordingLimits.Readings:N0} readings. Choose fewer with --columns, or split it.");
        }

        Source source = SourceOf(row);
        source.Timeline.Add(ticks ?? DateTime.UnixEpoch.Ticks + (source.Timeline.Count * _options.Slot!.Value.Ticks), row.Line);
        for (int index = 0; index < _numbers.Length; index++)
        {
            string cell = row[_roles.Values[index]];
            double? value = _numbers[index].Parse(cell, row.Line);
            source.Series[index].Add(value ?? double.NaN);
            if (value is null && !Cell.IsMissing(cell))
            {
                source.Series[index].BadCells.Add(row.Line, $"'{Shorten(cell)}' under '{_table.Columns[_roles.Values[index]]}' is not a number like the others");
            }
        }
    }

    // Joined files and InfluxDB's exports repeat the header. If it differs, the rows below mean something else.
    private bool RepeatsHeader(Row row)
    {
        if (_table.HeaderCells is not { } header || !row.Cells.Contains(header.ElementAtOrDefault(_time?.Columns[0] ?? _roles.Values[0]) ?? "\n"))
        {
            return false;
        }

        return row.Cells.Where(cell => cell.Length > 0).SequenceEqual(header.Where(cell => cell.Length > 0), StringComparer.OrdinalIgnoreCase)
            || (_time is not null && row.Cells.All(cell => Cell.KindOf(cell) <= CellKind.Text)
                ? throw new InputException($"{_table.Path} line {row.Line} starts a table with other columns. Put each table in a file of its own.")
                : false);
    }

    private Source SourceOf(Row row)
    {
        string key = _keyColumns is [int only] ? row[only] : string.Join('\n', Array.ConvertAll(_keyColumns, column => row[column]));
        if (_sources.TryGetValue(key, out Source? source))
        {
            return source;
        }

        if (_sources.Count == RecordingLimits.Names)
        {
            throw new InputException($"{_table.Path} line {row.Line}: '{_table.Columns[_keyColumns[0]]}' holds more than {RecordingLimits.Names} names. "
                + "Choose the column that names the nodes with --node-column.");
        }

        var timeline = new Timeline(_table.Path);
        bool held = _options.Hold ?? _roles.HasRowsOnlyOnChange;
        return _sources[key] = new Source(
            [.. _keyColumns.Select(column => Unescape(row[column]))],
            timeline,
            [.. _roles.Values.Select(column => new Series(_table.Columns[column], timeline, held))]);
    }

    private List<Series> Finish(List<string> warnings)
    {
        List<Source> sources = OfWantedQuantity([.. _sources.Values]);
        int[] used = [.. Enumerable.Range(0, _roles.Values.Length).Where(index => !_roles.ValuesAreGuessed || sources.Any(source => source.Series[index].IsNumeric))];
        if (sources.Count > 1 && used.Length > 1)
        {
            throw new InputException($"{_table.Path} has one row per '{_table.Columns[_keyColumns[0]]}' and several columns of readings. "
                + $"Choose one with --value-column: {Names.List(used.Select(index => _table.Columns[_roles.Values[index]]))}.");
        }

        WarnOfEmptyColumns(sources, used, warnings);
        if (_keyColumns.Length > 0 && used is [int value])
        {
            // The parts that tell the sources apart are the name.
            int[] parts = [.. Enumerable.Range(0, _keyColumns.Length).Where(part => Varies(sources, part)).DefaultIfEmpty(0)];
            sources.ForEach(source => source.Series[value].Name = string.Join('.', parts.Select(part => source.Key[part])));
        }

        return [.. sources.SelectMany(source => used.Select(index => source.Series[index]))];
    }

    // In a wide table that is probably a dead sensor. A separator at the end of each row leaves a column too, but with no name.
    private void WarnOfEmptyColumns(List<Source> sources, int[] used, List<string> warnings)
    {
        string[] empty = [.. sources.SelectMany(source => source.Series.Where((_, index) => !used.Contains(index)))
            .Where(series => series.NumberCount + series.BadCells.Count == 0 && _table.HeaderCells?.Contains(series.Column) == true).Select(series => series.Column)];
        if (_keyColumns.Length == 0 && empty.Length > 0)
        {
            warnings.Add($"{_table.Path}: left out, for want of numbers: {Names.List(empty)}.");
        }
    }

    private List<Source> OfWantedQuantity(List<Source> sources)
    {
        if (_roles.Quantity is null)
        {
            return sources;
        }

        string[] quantities = [.. sources.Select(source => source.Key[^1]).Distinct()];
        if (_roles.WantedQuantity is string wanted)
        {
            string quantity = quantities[Names.Find(quantities, wanted, _table.Path, "quantity")];
            return sources.FindAll(source => source.Key[^1] == quantity);
        }

        return quantities.Length > 1 && quantities.Length < sources.Count
            ? throw new InputException($"{_table.Path} mixes quantities. Choose one with --value-column: {Names.List(quantities)}.")
            : sources;
    }

    private static bool Varies(List<Source> sources, int part) => sources.Any(source => source.Key[part] != sources[0].Key[part]);

    // An export keeps a name from being run as a formula by putting an apostrophe before it.
    private static string Unescape(string name) => name is ['\'', '=' or '+' or '-' or '@' or '\t' or '\r', ..] ? name[1..] : name;

    private static string Shorten(string cell) => (cell.Length > 40 ? cell[..40] + "…" : cell).ReplaceLineEndings(" ");

    /// <summary>The rows of one node of a long table, or all the rows of a wide one.</summary>
    private sealed record Source(string[] Key, Timeline Timeline, Series[] Series);
}
