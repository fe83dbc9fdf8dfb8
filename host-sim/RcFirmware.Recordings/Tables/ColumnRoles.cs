using System.Globalization;
using RcFirmware.Core;

namespace RcFirmware.Recordings.Tables;

/// <summary>Decides which columns hold readings, and which say whose readings a row holds.</summary>
internal sealed class ColumnRoles
{
    // The likelier stand first.
    private static readonly string[] NodeNames =
        ["entityid", "node", "nodeid", "nodename", "sensorid", "moteid", "deviceid", "stationid", "boardid", "sensor", "mote", "device", "board", "id"];

    // With numbers under them these could be sensors, so they count only above text.
    private static readonly string[] TextNodeNames = ["entity", "sensorname", "devicename", "host", "station", "room", "location", "topic", "tags", "name"];
    private static readonly string[] ValueNames = ["value", "state", "reading"];
    private static readonly string[] QuantityNames = ["field", "quantity", "metric", "variable", "parameter"];
    private static readonly string[] NeverReadings =
        ["entryid", "lat", "lon", "latitude", "longitude", "elevation", "location", "result", "table", "slot", "index"];

    private readonly Table _table;
    private readonly int[] _free;

    public ColumnRoles(Table table, int[] timeColumns, RecordingOptions options)
    {
        _table = table;
        _free = [.. Enumerable.Range(0, table.Columns.Count).Except(timeColumns)];
        bool namesColumns = options.ValueColumn is null && options.Columns.Any(name => Names.Matches(table.Columns, name).Length > 0);
        Node = options.NodeColumn switch
        {
            RecordingOptions.None => [],
            string name => [table.Find(name)],
            null => namesColumns && options.Columns.Count > 1 ? [] : GuessNode(),
        };
        Quantity = Node.Length > 0 ? Named(QuantityNames).Except(Node).Where(IsText).Cast<int?>().FirstOrDefault() : null;

        if (options.ValueColumn is string value && (Quantity is null || Names.Matches(table.Columns, value).Length > 0))
        {
            Values = [table.Find(value)];
        }
        else
        {
            WantedQuantity = options.ValueColumn;
            Values = namesColumns ? [.. options.Columns.Select(table.Find).Distinct()] : GuessValues();
            ValuesAreGuessed = !namesColumns;
        }

        Doubt = options.NodeColumn is null && Node.Length == 0 && options.Columns.Count < 2 ? TakingTurns.Warning(table, _free) : null;
    }

    /// <summary>Together they name the node. Empty for a wide table.</summary>
    public int[] Node { get; }

    /// <summary>In a long table that mixes quantities, the column that names each row's.</summary>
    public int? Quantity { get; }

    public string? WantedQuantity { get; }

    public int[] Values { get; }

    public bool ValuesAreGuessed { get; }

    /// <summary>Null unless a table that is read as wide looks long.</summary>
    public string? Doubt { get; }

    /// <summary>Home Assistant writes a row only when a state changes.</summary>
    public bool HasRowsOnlyOnChange => _table.Columns.Any(name => Names.Key(name) is "lastchanged" or "lastupdated");

    private int[] GuessNode()
    {
        if (_table.Columns.Contains("_value"))
        {
            // InfluxDB: the tags, whose names the user chose.
            int[] tags = [.. _free.Where(column => _table.Columns[column] is not (['_', ..] or "result" or "table") && _table.Kinds[column] != CellKind.Missing)];
            return [.. tags, .. _free.Where(column => _table.Columns[column] == "_measurement")];
        }

        IEnumerable<int> byName = Named(NodeNames).Where(column => IsText(column) || IsNumberedNode(column)).Concat(Named(TextNodeNames).Where(IsText));
        int[] rest = [.. _free.Where(column => _table.Kinds[column] != CellKind.Missing)];
        IEnumerable<int> byShape = rest.Length == 2 && (_table.HeaderCells is null || Named(ValueNames).Any()) ? rest.Where(IsText) : [];
        return [.. byName.Concat(byShape).Take(1)];
    }

    private int[] GuessValues()
    {
        int[] candidates = [.. _free.Except(Node).Where(column => column != Quantity && !IsBookkeeping(column))];
        int[] named = [.. Named(ValueNames).Intersect(candidates).Take(1)];
        int[] values = Node.Length > 0 && named.Length > 0 ? named : candidates;
        return values.Length > 0 ? values : throw new InputException($"{_table.Path} has no column of readings. It has: {Names.List(_table.Columns)}.");
    }

    private IEnumerable<int> Named(string[] names) => names.SelectMany(name => _free.Where(column => Names.Key(_table.Columns[column]) == name));

    private bool IsText(int column) => _table.Kinds[column] == CellKind.Text;

    private bool IsNumberedNode(int column) =>
        _free.Count(other => _table.Kinds[other] == CellKind.Number) > 1
        && _table.Sample.Count(row => long.TryParse(row[column], out _)) > 0.9 * _table.Sample.Count
        && !CountsRows(column);

    private bool IsBookkeeping(int column) =>
        _table.Kinds[column] > CellKind.Number
        || TimeColumn.IsTimeName(_table.Columns[column])
        || NeverReadings.Contains(Names.Key(_table.Columns[column]))
        || CountsRows(column);

    private bool CountsRows(int column)
    {
        const int Convincing = 8;
        double[] numbers = [.. _table.Sample.Select(row => double.TryParse(row[column], CultureInfo.InvariantCulture, out double number) ? number : double.NaN)];
        int steps = numbers.Zip(numbers.Skip(1)).Count(pair => Math.Abs(pair.Second - pair.First) == 1);
        return steps >= Convincing && steps > 0.9 * numbers.Length - 1 && numbers.Distinct().Count() > steps;
    }
}
