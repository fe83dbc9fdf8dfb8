using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Slots;
using RcFirmware.Recordings.Tables;

namespace RcFirmware.Recordings.Columns;

/// <summary>Picks a table's series by the quantities that were asked for, and gives each its node's name.</summary>
/// <param name="alone">No other file can supply a quantity that this one lacks.</param>
internal sealed class SeriesChoice(Table table, ColumnRoles roles, RecordingOptions options, bool alone)
{
    private readonly IReadOnlyList<string> _wanted = options.ValueColumns;

    public List<Series> Among(List<RowGroup> groups, List<string> warnings)
    {
        string[] quantities = roles.Quantity is null
            ? []
            : [.. groups.Select(group => group.Key[^1]).Distinct(StringComparer.OrdinalIgnoreCase)];
        List<Series> chosen;
        if (roles.Wanted.Any(column => column is not null))
        {
            chosen = ByColumn(OfOneQuantity(groups, quantities));
        }
        else if (_wanted.Any(name => QuantityNames.Matches(quantities, name).Length > 0))
        {
            chosen = ByRow(groups, quantities);
        }
        else if (_wanted.Count > 0)
        {
            chosen = ByName(Named(groups, NumericColumns(groups)));
        }
        else
        {
            return Unasked(OfOneQuantity(groups, quantities), warnings);
        }

        string[] lacking = [.. _wanted.Where((_, index) => !chosen.Exists(series => series.Quantity == index))];
        if (chosen.Count == 0 || (alone && lacking.Length > 0))
        {
            throw new InputException(roles.Quantity is null
                ? $"{table.Path} has no column '{lacking[0]}'. It has: {Names.List(table.Columns)}."
                : $"{table.Path} has no quantity '{lacking[0]}'. It has: {Names.List(quantities)}.");
        }

        return chosen;
    }

    // time,node,temperature,humidity
    private List<Series> ByColumn(List<RowGroup> groups)
    {
        List<Series> chosen = [];
        foreach ((int quantity, int? column) in roles.Wanted.Index().Where(wanted => wanted.Item is not null))
        {
            foreach (Series series in Named(groups, [Array.IndexOf(roles.Values, column!.Value)]))
            {
                series.Quantity = quantity;
                series.Name = groups[0].Key.Length == 0 && _wanted.Count > 1 ? Names.Unnamed : series.Name;
                chosen.Add(series);
            }
        }

        return chosen;
    }

    // time,node,quantity,value
    private List<Series> ByRow(List<RowGroup> groups, string[] quantities)
    {
        int column = OneColumn(groups, NumericColumns(groups)).FirstOrDefault();
        Dictionary<string, int> places = new(StringComparer.OrdinalIgnoreCase);
        foreach ((int place, string name) in _wanted.Index())
        {
            Array.ForEach(QuantityNames.Matches(quantities, name), match => places.TryAdd(quantities[match], place));
        }

        groups = groups.FindAll(group => places.ContainsKey(group.Key[^1]));
        groups.ForEach(group => group.Series[column].Quantity = places[group.Key[^1]]);
        string[] NodeOf(RowGroup group) => roles.Node.Length > 0 ? group.Key[..^1] : [Names.Unnamed];
        return Named(groups.ConvertAll(group => group with { Key = NodeOf(group) }), [column]);
    }

    // time,hall_temperature,hall_humidity, or Home Assistant's sensor.hall_temperature
    private List<Series> ByName(List<Series> all)
    {
        List<Series> chosen = [];
        foreach (Series series in all)
        {
            string?[] owners = [.. _wanted.Select(quantity => QuantityNames.Without(series.Name, quantity))];
            if (Array.FindIndex(owners, owner => owner is not null) is >= 0 and int place)
            {
                (series.Quantity, series.Name) = (place, owners[place] is [_, ..] owner ? owner : Names.Unnamed);
                chosen.Add(series);
            }
        }

        return chosen;
    }

    private List<Series> Unasked(List<RowGroup> groups, List<string> warnings)
    {
        int[] numeric = NumericColumns(groups);

        // A separator at the end of each row leaves a column too, but with no name and nothing in it.
        string[] wordy =
        [
            .. roles.Values.Index()
                .Where(value =>
                    !numeric.Contains(value.Index) && value.Item != roles.Doubtful
                        && IsMissed(value.Item, groups, value.Index))
                    .Select(value => table.Columns[value.Item]),
            ];
        if (wordy.Length > 0)
        {
            warnings.Add($"{table.Path}: left out, for want of numbers: {Names.List(wordy)}.");
        }

        return Named(groups, OneColumn(groups, numeric));
    }

    // In a wide table an empty column is probably a dead sensor. In a long one, text describes the nodes.
    private bool IsMissed(int column, List<RowGroup> groups, int index)
    {
        if (groups.TrueForAll(group => group.Series[index].IsBlank))
        {
            return roles.Node.Length == 0 && table.IsNamed(column);
        }

        bool describes = roles.Node.Length > 0 || options.NodeColumn is not null
            || table.SampleOf(column).All(Headings.IsUnit);
        return !describes || groups.Exists(group => group.Series[index].NumberCount > 0);
    }

    private int[] NumericColumns(List<RowGroup> groups) =>
    [
        .. Enumerable.Range(0, roles.Values.Length)
            .Where(index => !roles.ValuesAreGuessed || groups.Exists(group => group.Series[index].IsNumeric)),
    ];

    private int[] OneColumn(List<RowGroup> groups, int[] columns)
    {
        if (groups.Count < 2 || columns.Length < 2)
        {
            return columns;
        }

        string[] names = [.. columns.Select(index => table.Columns[roles.Values[index]])];
        string trouble =
            $"has one row per '{table.Columns[roles.Node.FirstOrDefault()]}' and several columns of readings";
        return [columns[ChooseOne(names, trouble)]];
    }

    // With one node, or one quantity for each, the quantities are as good as nodes.
    private List<RowGroup> OfOneQuantity(List<RowGroup> groups, string[] quantities)
    {
        if (quantities.Length < 2 || quantities.Length == groups.Count)
        {
            return groups;
        }

        string quantity = quantities[ChooseOne(quantities, "mixes quantities")];
        return groups.FindAll(group => group.Key[^1].Equals(quantity, StringComparison.OrdinalIgnoreCase));
    }

    private int ChooseOne(string[] names, string trouble) =>
        options.UsualQuantity is string usual && QuantityNames.Matches(names, usual) is [int only]
            ? only
            : throw new InputException($"{table.Path} {trouble}. Choose one with --value-column: {Names.List(names)}.");

    /// <summary>
    /// With one column of a long table, the parts of the key that tell its groups apart are the name.
    /// </summary>
    private static List<Series> Named(List<RowGroup> groups, int[] columns)
    {
        if (columns is [int column] && groups is [{ Key: [_, ..] key }, ..])
        {
            int usual = key[0] == Names.Unnamed ? key.Length - 1 : 0;
            int[] parts =
            [
                .. Enumerable.Range(0, key.Length)
                    .Where(part => groups.Exists(group => group.Key[part] != key[part]))
                    .DefaultIfEmpty(usual),
            ];
            groups.ForEach(group =>
                group.Series[column].Name = string.Join('.', parts.Select(part => group.Key[part])));
        }

        return [.. groups.SelectMany(group => columns.Select(index => group.Series[index]))];
    }
}
