using System.Globalization;
using RcFirmware.Core;

namespace RcFirmware.Simulation.Topologies;

/// <summary>Who can hear whom: an immutable, undirected graph whose nodes count from 0.</summary>
public sealed class Topology
{
    public const int MaxNodes = 100_000;
    public const int MaxEdges = 2_000_000;

    private const int MostNamedInMessage = 6;

    private readonly int[][] neighbours;
    private readonly IReadOnlyList<string>? nodeNames;
    private readonly List<List<int>> parts;

    internal Topology(string name, int nodes, IEnumerable<(int, int)> links, IReadOnlyList<string>? nodeNames = null)
    {
        Name = name;
        this.nodeNames = nodeNames;
        Edges = Normalise(name, links);
        List<int>[] lists = [.. Enumerable.Range(0, nodes).Select(_ => new List<int>())];
        foreach ((int a, int b) in Edges)
        {
            lists[a].Add(b);
            lists[b].Add(a);
        }

        neighbours = [.. lists.Select(list => list.ToArray())];
        parts = FindParts(neighbours);
    }

    /// <summary>The text it was parsed from, such as <c>ring:2</c>.</summary>
    public string Name { get; }

    public int Nodes => neighbours.Length;

    /// <summary>Each link once, with A below B, in order.</summary>
    public IReadOnlyList<(int A, int B)> Edges { get; }

    public bool IsConnected => parts.Count == 1;

    /// <summary>
    /// Reads <c>complete</c>, <c>ring:K</c>, <c>line</c>, <c>grid</c>, <c>geometric:R</c> or the path of an edge list.
    /// For an edge list, <paramref name="nodes"/> may be 0, to take the count from the file.
    /// </summary>
    public static Topology Parse(string spec, int nodes, int seed)
    {
        string name = spec.Trim().ToLowerInvariant();
        return name.Split(':', 2, StringSplitOptions.TrimEntries) switch
        {
            ["complete"] => new(name, Checked(nodes), Shapes.Complete(nodes)),
            ["line"] => new(name, Checked(nodes), Shapes.Grid(nodes, columns: nodes)),
            ["grid"] => new(name, Checked(nodes), Shapes.Grid(nodes, columns: (int)Math.Ceiling(Math.Sqrt(nodes)))),
            ["ring"] => new(name, Checked(nodes), Shapes.Ring(nodes, 1)),
            ["ring", string reach] => new(name, Checked(nodes), Shapes.Ring(nodes, Reach(reach))),
            ["geometric", string radius] => Shapes.Geometric(name, Checked(nodes), Radius(radius), seed),
            _ when File.Exists(spec) => EdgeList.Read(spec, nodes == 0 ? 0 : Checked(nodes)),
            _ => throw new InputException(
                $"Topology '{spec}' is not complete, ring:K, line, grid or geometric:R, and no file has that name."),
        };
    }

    /// <summary>The node's neighbours in rising order. The array is shared: do not change it.</summary>
    public int[] Neighbours(int node) => neighbours[node];

    /// <summary>What the edge list calls the node, or else its number counted from 1.</summary>
    public string NodeName(int node) => nodeNames?[node] ?? (node + 1).ToString(CultureInfo.InvariantCulture);

    public void RequireConnected()
    {
        if (!IsConnected)
        {
            string named = Abridged(parts, part => $"{{{Abridged(part, NodeName)}}}");
            throw new InputException(
                $"Topology '{Name}' is disconnected, so its nodes can never agree. It has {parts.Count} parts: {named}.");
        }
    }

    private static string Abridged<T>(List<T> items, Func<T, string> describe) =>
        string.Join(", ", items.Take(MostNamedInMessage).Select(describe))
        + (items.Count > MostNamedInMessage ? $" and {items.Count - MostNamedInMessage} more" : "");

    private static int Checked(int nodes) =>
        nodes is >= 1 and <= MaxNodes ? nodes : throw new InputException($"A topology has 1 to {MaxNodes:N0} nodes, not {nodes}.");

    private static int Reach(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int reach) && reach >= 1
            ? reach
            : throw new InputException($"In ring:K, K is the number of neighbours on each side, 1 or more, not '{text}'.");

    private static double Radius(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double radius) && radius > 0
            ? radius
            : throw new InputException($"In geometric:R, R is the radio range within a unit square, such as 0.4, not '{text}'.");

    private static (int A, int B)[] Normalise(string name, IEnumerable<(int A, int B)> links)
    {
        (int, int)[] edges = [.. links.Take(MaxEdges + 1).Select(link => (Math.Min(link.A, link.B), Math.Max(link.A, link.B)))];
        if (edges.Length > MaxEdges)
        {
            throw new InputException($"Topology '{name}' has more than the limit of {MaxEdges:N0} links.");
        }

        Array.Sort(edges);
        return [.. edges.Where((edge, index) => index == 0 || edge != edges[index - 1])];
    }

    private static List<List<int>> FindParts(int[][] neighbours)
    {
        List<List<int>> parts = [];
        bool[] seen = new bool[neighbours.Length];
        foreach (int first in Enumerable.Range(0, seen.Length).Where(node => !seen[node]))
        {
            List<int> part = [first];
            seen[first] = true;
            for (int next = 0; next < part.Count; next++)
            {
                foreach (int neighbour in neighbours[part[next]].Where(node => !seen[node]))
                {
                    seen[neighbour] = true;
                    part.Add(neighbour);
                }
            }

            part.Sort();
            parts.Add(part);
        }

        return parts;
    }
}
