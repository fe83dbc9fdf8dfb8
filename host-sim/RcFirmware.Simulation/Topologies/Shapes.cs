namespace RcFirmware.Simulation.Topologies;

/// <summary>The links of the built-in topologies, made lazily so that an oversized one is refused early.</summary>
internal static class Shapes
{
    private const int MostDraws = 200;
    private const int MostNodesDrawn = 200_000;

    public static IEnumerable<(int, int)> Complete(int nodes) =>
        from a in Enumerable.Range(0, nodes)
        from b in Enumerable.Range(0, a)
        select (a, b);

    public static IEnumerable<(int, int)> Ring(int nodes, int reach) =>
        reach >= nodes / 2
            ? Complete(nodes)
            : from node in Enumerable.Range(0, nodes)
              from step in Enumerable.Range(1, reach)
              select (node, (node + step) % nodes);

    /// <summary>Fills rows in turn, so the last may be short.</summary>
    public static IEnumerable<(int, int)> Grid(int nodes, int columns) =>
        Enumerable.Range(0, nodes).Where(node => node % columns > 0).Select(node => (node - 1, node))
            .Concat(Enumerable.Range(0, nodes - columns).Select(node => (node, node + columns)));

    /// <summary>Scatters nodes on the unit square, and draws again a bounded number of times until they connect.</summary>
    public static Topology Geometric(string name, int nodes, double radius, int seed)
    {
        var random = new Random(seed);
        int drawsLeft = Math.Min(MostDraws, MostNodesDrawn / nodes);
        Topology topology;
        do
        {
            (double, double)[] places = [.. Enumerable.Range(0, nodes).Select(_ => (random.NextDouble(), random.NextDouble())).Order()];
            topology = new Topology(name, nodes, WithinRange(places, radius));
        }
        while (!topology.IsConnected && --drawsLeft > 0);

        return topology;
    }

    private static IEnumerable<(int, int)> WithinRange((double X, double Y)[] byRisingX, double radius)
    {
        for (int a = 0; a < byRisingX.Length; a++)
        {
            for (int b = a + 1; b < byRisingX.Length && byRisingX[b].X - byRisingX[a].X <= radius; b++)
            {
                double across = byRisingX[b].X - byRisingX[a].X;
                double up = byRisingX[b].Y - byRisingX[a].Y;
                if ((across * across) + (up * up) <= radius * radius)
                {
                    yield return (a, b);
                }
            }
        }
    }
}
