using RcFirmware.Core;
using RcFirmware.Desktop.Messages;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Slots;
using RcFirmware.Recordings.Tables;
using RcFirmware.Recordings.Times;

namespace RcFirmware.Recordings.Columns;

/// <summary>The rows of one node of a long table, or all the rows of a wide one.</summary>
/// <param name="Key">The cells that name the node, and then the one that names the quantity if there is one.</param>
/// <param name="Series">One for each of <see cref="ColumnRoles.Values"/>.</param>
internal sealed record RowGroup(string[] Key, Timeline Timeline, Series[] Series);

/// <summary>Reads a wide or a long table into one series for each node and quantity.</summary>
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
    private readonly Faults _remarks;
    private readonly Dictionary<string, RowGroup> _groups = new(StringComparer.OrdinalIgnoreCase);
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

        _roles = new ColumnRoles(table, _time?.Columns ?? [], options, warnings);
        _keyColumns = _roles.Quantity is int quantity ? [.. _roles.Node, quantity] : _roles.Node;
        _neededWidth = _roles.Values.Where(column => table.Kinds[column] == CellKind.Number)
            .Concat(_keyColumns)
            .DefaultIfEmpty()
            .Max() + 1;
        _numbers = [.. _roles.Values.Select(column => table.NumbersOf(column, options.DecimalComma))];
        Array.ForEach(_numbers, numbers => numbers.MixesUnits = _roles.Quantity is not null);
        (_badRows, _remarks) = (new Faults(table.Path), new Faults(table.Path));
    }

    /// <param name="alone">No other file can supply a quantity that this one lacks.</param>
    public static List<Series> Read(Table table, RecordingOptions options, bool alone, List<string> warnings)
    {
        options = options with
        {
            Columns = Names.Regroup(options.Columns, table.Columns),
            ValueColumns = Names.Regroup(options.ValueColumns, table.Columns),
        };
        var reader = new SeriesReader(table, options, warnings);
        foreach (Row row in table.Rows().TakeWhile(_ => reader._rowCount > 0 || reader._badRows.Count < HopelessRows))
        {
            reader.Add(row);
        }

        reader._badRows.Report(reader._rowCount, "rows", warnings);
        reader._remarks.Warn("lines", warnings);
        List<Series> chosen = new SeriesChoice(table, reader._roles, options, alone)
            .Among([.. reader._groups.Values], warnings);
        Units.WarnOfForeign(table, reader._roles.Values.Zip(reader._numbers), chosen, warnings);
        return chosen;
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
            (string cause, string advice) = _time.FaultOf(row);
            _badRows.Add(row.Line, cause, advice);
        }
        else if (_table.Source.StampsEveryLine && row.Cells.Length != _table.Columns.Count && IsRemark(row))
        {
            _remarks.Add(row.Line, $"{Cell.Quote(string.Join(' ', row.Cells))} holds no readings");
        }
        else if (row.Cells.Length < _neededWidth || row.FilledWidth > _table.Columns.Count)
        {
            _badRows.Add(
                row.Line,
                $"it has {row.Cells.Length} cells where the table has {_table.Columns.Count} columns",
                "Every row needs a cell for each column, even if it is empty, and the header a name for each.");
        }
        else if (_roles.Node is [int node] && row[node].Length == 0)
        {
            _badRows.Add(
                row.Line,
                $"'{_table.Columns[node]}' is empty",
                "Choose the column that names the nodes with --node-column.");
        }
        else
        {
            Store(row, ticks);
        }
    }

    // A sketch prints what it is doing between its readings.
    private bool IsRemark(Row row) =>
        Cell.KindOf(row[_roles.Values[0]]) == CellKind.Text && _table.Kinds[_roles.Values[0]] == CellKind.Number;

    private void Store(Row row, long? ticks)
    {
        if ((long)++_rowCount * _roles.Values.Length > RecordingLimits.Readings)
        {
            throw new InputException($"{_table.Path} has more than the limit of "
                + $"{RecordingLimits.Readings:N0} readings. "
                + "Choose fewer with --columns, or split it.");
        }

        RowGroup group = GroupOf(row);
        group.Timeline.Add(
            ticks ?? DateTime.UnixEpoch.Ticks + (group.Timeline.Count * _options.Slot!.Value.Ticks), row.Line);
        for (int index = 0; index < _numbers.Length; index++)
        {
            string cell = row[_roles.Values[index]];
            double? value = _numbers[index].Parse(cell, row.Line);

            // Loggers with no way to leave a cell empty write these.
            bool placeholder = value is -999 or -999.9 or -9999;
            group.Series[index].Add(placeholder ? double.NaN : value ?? double.NaN, row.Freshness, row.Age);
            if (placeholder || (value is null && !Cell.IsMissing(cell)))
            {
                group.Series[index].AddUnread(row.Line, Cell.Quote(cell), isMarker: placeholder || Cell.IsWord(cell));
            }
        }
    }

    // Joined files and InfluxDB's exports repeat the header. If it differs, the rows below mean something else.
    private bool RepeatsHeader(Row row)
    {
        if (_table.Above.Any(above => above.Cells.SequenceEqual(row.Cells, StringComparer.OrdinalIgnoreCase)))
        {
            return true;
        }

        if (_table.HeaderCells is not { } header
            || !row.Cells.Contains(header.ElementAtOrDefault(_time?.Columns[0] ?? _roles.Values[0]) ?? "\n"))
        {
            return false;
        }

        static IEnumerable<string> Filled(string[] cells) => cells.Where(cell => cell.Length > 0);
        if (Filled(row.Cells).SequenceEqual(Filled(header), StringComparer.OrdinalIgnoreCase))
        {
            return true;
        }

        if (_time is not null && _table.Source.Header is null
            && row.Cells.All(cell => Cell.KindOf(cell) <= CellKind.Text))
        {
            throw new InputException(
                $"{_table.Path} line {row.Line} starts a table with other columns. "
                + "Put each table in a file of its own.");
        }

        return false;
    }

    private RowGroup GroupOf(Row row)
    {
        string key = Accents.Compose(_keyColumns is [int only]
            ? row[only]
            : string.Join('\n', Array.ConvertAll(_keyColumns, column => row[column])));
        if (_groups.TryGetValue(key, out RowGroup? group))
        {
            return group;
        }

        if (_groups.Count == RecordingLimits.Names)
        {
            throw new InputException($"{_table.Path} line {row.Line}: "
                + $"'{_table.Columns[_keyColumns[0]]}' holds more than "
                + $"{RecordingLimits.Names} names. Choose the column that names the nodes with --node-column, "
                + "or give --node-column none.");
        }

        var timeline = new Timeline(_table.Path) { Origin = OriginOf(row) };
        bool held = _options.Hold ?? _roles.IsHomeAssistant;
        return _groups[key] = new RowGroup(
            [.. _keyColumns.Select(column => Unescape(row[column]))],
            timeline,
            [.. _roles.Values.Select(column => new Series(_table.Columns[column], timeline, held))]);
    }

    private Origin OriginOf(Row row)
    {
        if (_table.Source.Header is null)
        {
            return _roles.IsHomeAssistant ? Origin.HomeAssistant : Origin.Table;
        }

        return row[_roles.Node[0]] == Names.Unnamed ? Origin.UnnamedMessages : Origin.Messages;
    }

    // An export keeps a name from being run as a formula by putting an apostrophe before it.
    private static string Unescape(string name) =>
        name is ['\'', '=' or '+' or '-' or '@' or '\t' or '\r', ..] ? name[1..] : name;
}
