using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Columns;

/// <summary>Decides which columns hold readings, and which say whose readings a row holds.</summary>
internal sealed class ColumnRoles
{
    private readonly Table _table;
    private readonly int[] _free;

    public ColumnRoles(Table table, int[] timeColumns, RecordingOptions options, List<string> warnings)
    {
        _table = table;
        _free = [.. table.AllColumns.Except(timeColumns)];
        bool madeBySource = table.Source.Header is not null;
        bool namesColumns = !madeBySource && options.ValueColumns.Count == 0
            && options.Columns.Any(name => Names.Matches(table.Columns, name).Length > 0);
        Node = options.NodeColumn switch
        {
            RecordingOptions.None => [],
            string name => [table.Find(name)],
            null => namesColumns && options.Columns.Count > 1 ? [] : GuessNode(options, warnings),
        };
        Quantity = madeBySource ? table.Find("quantity") : GuessQuantity(options, hasNode: Node.Length > 0);
        Doubtful = options.NodeColumn is null && Node.Length == 0 && options.Columns.Count < 2
            ? TakingTurns.Find(table, _free)
            : null;
        warnings.AddRange(Doubtful is int doubtful ? [TakingTurns.Warning(table, doubtful)] : []);

        Wanted = [.. options.ValueColumns.Select(name => madeBySource ? null : ColumnOf(name))];
        if (Wanted.Any(column => column is not null))
        {
            Values = [.. Wanted.OfType<int>().Distinct()];
        }
        else if (namesColumns)
        {
            Values = [.. options.Columns.Select(table.Find).Distinct()];
        }
        else
        {
            // What is left out matters only if the user has not said what to read.
            List<string> remarks = options.ValueColumns.Count == 0 ? warnings : [];
            Values = madeBySource ? [table.Find("value")] : GuessValues(timed: timeColumns.Length > 0, remarks);
            ValuesAreGuessed = true;
        }
    }

    /// <summary>Together they name the node. Empty for a wide table.</summary>
    public int[] Node { get; }

    /// <summary>In a long table that mixes quantities, the column that names each row's.</summary>
    public int? Quantity { get; }

    /// <summary>The column of each quantity that was asked for, where it has one.</summary>
    public int?[] Wanted { get; }

    public int[] Values { get; }

    public bool ValuesAreGuessed { get; }

    /// <summary>In a table that is read as wide, a column that looks as if it named the nodes.</summary>
    public int? Doubtful { get; }

    /// <summary>Home Assistant writes a row only when a state changes.</summary>
    public bool IsHomeAssistant => _table.Columns.Any(name => Names.Key(name) is "lastchanged" or "lastupdated");

    private int? ColumnOf(string quantity) => QuantityNames.Matches(_table.Columns, quantity) switch
    {
        [] => null,
        [int only] => only,
        int[] many => throw new InputException(
            $"{_table.Path} has more than one column '{quantity}': "
            + $"{Names.List(many.Select(column => _table.Columns[column]))}."),
    };

    private int[] GuessNode(RecordingOptions options, List<string> warnings)
    {
        // Rows may also differ by their quantity.
        int[] byHeading = NodeByHeading();
        if (byHeading.Length > 0 || NodeColumnSearch.Find(_table, _free) is not int column
            || column == GuessQuantity(options, hasNode: false))
        {
            return byHeading;
        }

        string name = _table.Columns[column];
        string found = $"{_table.Path}: '{name}' seems to tell sensors apart";
        warnings.Add(IsText(column) || Headings.IsIdentifier(name)
            ? $"{found}, so it is taken to name the nodes. If it does not, give --node-column none."
            : throw new InputException($"{found}. "
                + $"If it does, give --node-column {name}; if not, --node-column none."));
        return [column];
    }

    private int[] NodeByHeading()
    {
        if (_table.Columns.Contains("_value"))
        {
            // InfluxDB: the tags, whose names the user chose.
            IEnumerable<int> tags = Filled()
                .Where(column => _table.Columns[column] is not (['_', ..] or "result" or "table"));
            return [.. tags, .. _free.Where(column => _table.Columns[column] == "_measurement")];
        }

        IEnumerable<int> byName = Named(Headings.Node)
            .Where(column => (IsText(column) || IsNumberedNode(column)) && !IsRowId(column))
            .Concat(Named(Headings.NodeIfText).Where(IsText));
        int[] rest = [.. Filled().Where(column => !IsRowId(column))];
        bool namesAndValues = rest.Length == 2 && (_table.HeaderCells is null || Named(Headings.Value).Any());
        return [.. byName.Concat(rest.Where(column => namesAndValues && IsText(column))).Take(1)];
    }

    // Under a heading such as "type", only what it holds shows that a column names quantities.
    private int? GuessQuantity(RecordingOptions options, bool hasNode)
    {
        bool NamesQuantities(int column) =>
            Named(Headings.Value).Any() && _table.SampleOf(column).Distinct().Count(IsQuantity) > 1;
        IEnumerable<int> columns = hasNode || options.ValueColumns.Count > 0
            ? Named(Headings.Quantity).Concat(_free.Where(NamesQuantities))
            : [];
        return columns.Except(hasNode ? Node : []).Where(IsText).Cast<int?>().FirstOrDefault();
    }

    private int[] GuessValues(bool timed, List<string> warnings)
    {
        var nonSensors = new NonSensorColumns(_table, timed);
        int[] others = [.. _free.Except(Node).Where(column => column != Quantity)];
        int[] candidates = [.. others.Where(column => !nonSensors.Holds(column))];
        nonSensors.Warn(others.Except(candidates), warnings);
        if (candidates.Length == 0)
        {
            throw new InputException($"{_table.Path} has no column of readings. It has: {Names.List(_table.Columns)}.");
        }

        if (Node.Length == 0 || Named(Headings.Value).Intersect(candidates).ToArray() is not [int value, ..])
        {
            return candidates;
        }

        // The monitor's export repeats its first quantity as "value", so there the others are no surprise.
        int[] unread = [.. candidates.Where(column => column != value && _table.Kinds[column] == CellKind.Number)];
        bool repeated = _table.Sample.All(row =>
            row[value].Length == 0 || unread.Any(column => row[column] == row[value] || row[column].Length == 0));
        if (unread.Length > 0 && !repeated)
        {
            warnings.Add($"{_table.Path}: '{_table.Columns[value]}' is read. Left out, "
                + "unless --value-column names them: "
                + $"{Names.List(unread.Select(column => _table.Columns[column]))}.");
        }

        return [value];
    }

    private static bool IsQuantity(string cell) =>
        QuantityNames.MentionedIn(cell) is string quantity && QuantityNames.Without(cell, quantity) == "";

    private IEnumerable<int> Filled() => _free.Where(column => _table.Kinds[column] != CellKind.Missing);

    private IEnumerable<int> Named(string[] names) =>
        names.SelectMany(name => _free.Where(column => Names.Key(_table.Columns[column]) == name));

    private bool IsText(int column) => _table.Kinds[column] == CellKind.Text;

    // A node's name comes again. A row's does not.
    private bool IsRowId(int column) =>
        Headings.IsCounter(_table.Columns[column])
        && _table.SampleOf(column).Distinct().Count() > Math.Max(2, 0.9 * _table.Sample.Count);

    private bool IsNumberedNode(int column) =>
        _free.Count(other => _table.Kinds[other] == CellKind.Number) > 1
        && _table.SampleOf(column).Count(cell => long.TryParse(cell, out _)) > 0.9 * _table.Sample.Count
        && !NonSensorColumns.CountsRows(_table, column);
}
