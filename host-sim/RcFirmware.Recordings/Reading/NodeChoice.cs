using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Slots;

namespace RcFirmware.Recordings.Reading;

/// <summary>Settles which nodes a recording has, and in what order.</summary>
internal static class NodeChoice
{
    /// <param name="source">The files, for messages.</param>
    public static string[] Among(Series[] all, RecordingOptions options, string source, List<string> warnings)
    {
        string[] names = [.. all.Select(series => series.Name).Distinct(StringComparer.OrdinalIgnoreCase)];
        IReadOnlyList<string> asked =
            Names.Regroup(options.Columns, [.. names, .. all.Select(series => series.Column)]);

        // One name in --columns may have picked the column to read from every file or node, not a node.
        bool picksColumn = asked is [string only] && Names.Matches(names, only).Length == 0
            && all.All(series => Names.Matches([series.Column], only).Length > 0);
        string[] nodes;
        if (asked.Count > 0 && !picksColumn)
        {
            nodes = [.. asked.Select(name => names[Names.Find(names, name, source, "column or node")]).Distinct()];
        }
        else
        {
            IEnumerable<string> numeric = all.Where(series => picksColumn || series.IsNumeric)
                .Select(series => series.Name);
            nodes = [.. InOrder(names.Intersect(numeric, StringComparer.OrdinalIgnoreCase))];
            if (nodes.Length > 0 && nodes.Length < names.Length)
            {
                warnings.Add($"{source}: left out, for want of numbers: {Names.List(names.Except(nodes))}.");
            }

            nodes = WithoutDeviceState(nodes, all, source, warnings);
        }

        return nodes.Length switch
        {
            0 => throw new InputException($"{source} has no column of numbers to read."),
            > RecordingLimits.Nodes => throw new InputException(
                $"{source} has {nodes.Length} nodes; the limit is {RecordingLimits.Nodes}. "
                + "Choose among them with --columns."),
            _ => nodes,
        };
    }

    // A capture's nodes are sensors, whatever they are called.
    private static string[] WithoutDeviceState(string[] nodes, Series[] all, string source, List<string> warnings)
    {
        bool IsState(string node) => Headings.IsDeviceState(node)
            && Array.Exists(all, series => series.Name == node && series.Timeline.Origin != Origin.Messages);
        string[] states = Array.FindAll(nodes, IsState);
        if (states.Length == 0 || states.Length == nodes.Length)
        {
            return nodes;
        }

        warnings.Add($"{source}: left out as a device's battery or signal, unless --columns names them: "
            + $"{Names.List(states)}.");
        return [.. nodes.Except(states)];
    }

    // By name, so that the order of rows, columns and files makes no difference. n2 comes before n10.
    private static IEnumerable<string> InOrder(IEnumerable<string> names) => names
        .OrderBy(name => name.TrimEnd("0123456789".ToCharArray()), StringComparer.OrdinalIgnoreCase)
        .ThenBy(name => name.Length)
        .ThenBy(name => name, StringComparer.OrdinalIgnoreCase);
}
