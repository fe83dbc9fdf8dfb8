using System.Text;
using RcFirmware.Core;
using RcFirmware.Simulation.Topologies;
using RcFirmware.Testing;

namespace RcFirmware.Simulation.Tests.Topologies;

public sealed class TopologyTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("complete", 15, 105)]
    [InlineData("Complete", 1, 0)]
    [InlineData("ring:2", 15, 30)]
    [InlineData("ring:1", 2, 1)]
    [InlineData("ring:2147483647", 5, 10)]
    [InlineData("line", 7, 6)]
    [InlineData("grid", 9, 12)]
    [InlineData("grid", 10, 13)]
    [InlineData("grid", 2, 1)]
    [InlineData("geometric:1.5", 6, 15)]
    public void A_shape_has_its_links(string spec, int nodes, int edges)
    {
        var topology = Topology.Parse(spec, nodes, seed: 1);

        Assert.Equal((nodes, edges, true), (topology.Nodes, topology.Edges.Count, topology.IsConnected));
        Assert.Equal(2 * edges, Enumerable.Range(0, nodes).Sum(node => topology.Neighbours(node).Length));
    }

    [Fact]
    public void Neighbours_are_in_rising_order() => Assert.Equal([1, 2, 13, 14], Topology.Parse("ring:2", 15, 1).Neighbours(0));

    [Fact]
    public void A_geometric_graph_follows_its_seed_and_is_redrawn_until_connected()
    {
        Assert.Equal(Topology.Parse("geometric:0.3", 30, 5).Edges, Topology.Parse("geometric:0.3", 30, 5).Edges);
        Assert.NotEqual(Topology.Parse("geometric:0.3", 30, 5).Edges, Topology.Parse("geometric:0.3", 30, 6).Edges);
        Assert.All(Enumerable.Range(0, 10), seed => Assert.True(Topology.Parse("geometric:0.27", 30, seed).IsConnected));
        Assert.False(Topology.Parse("geometric:0.01", 30, 1).IsConnected);
    }

    [Theory]
    [InlineData("1 2\n2 3\n")]
    [InlineData("# my house\r\n\r\n  2   3  # stairs\r\n01\t2\r\n2 1")]
    [InlineData("My network\nu,v\n0,1,\n,,\n1,2,\n")]
    [InlineData("a;b;weight\n10;20;0,5\n20;30;1")]
    [InlineData("from to weight\n1 2 5\n2 3 7")]
    [InlineData("1-2\n2 - 3")]
    [InlineData("0 1 {}\n1 2 {}")]
    [InlineData("Links\nSource,Target\nfront hall, Kitchen\nkitchen,\"bed #2, north\"")]
    [InlineData("hall-1 -- hall-2\nhall-2 <-> attic")]
    [InlineData("node1 node2\nnode2 node3")]
    public void An_edge_list_is_read_as_people_write_it(string text) =>
        Assert.Equal([(0, 1), (1, 2)], Topology.Parse(folder.Write("links.txt", text), 0, 1).Edges);

    [Fact]
    public void An_edge_list_may_be_UTF_16()
    {
        File.WriteAllText(folder.PathOf("links.txt"), "Küche\tFlur", Encoding.Unicode);

        Assert.Equal("Küche", Topology.Parse(folder.PathOf("links.txt"), 2, 1).NodeName(0));
    }

    [Theory]
    [InlineData("1 2\n\n3\n", 0, "links.txt, line 3: a link needs two nodes")]
    [InlineData("a b\nB b", 0, "line 2: 'B' is linked to itself")]
    [InlineData("a b\nfront hall kitchen", 0, "line 2: a link has two nodes, but there are 3")]
    [InlineData("1 2 3\n2 3", 0, "line 1: '3' could be a third node or a weight")]
    [InlineData("1 2 0", 0, "line 1: the weight is 0")]
    [InlineData("# nothing\nfrom,to", 0, "no links")]
    [InlineData("1 2\n2 3", 4, "links 3 nodes, but 4")]
    public void A_bad_edge_list_names_the_place_and_cause(string text, int nodes, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Topology.Parse(folder.Write("links.txt", text), nodes, 1)).Message);

    [Theory]
    [InlineData("ring:0", 5, "1 or more")]
    [InlineData("geometric:far", 5, "radio range")]
    [InlineData("star", 5, "no file has that name")]
    [InlineData("line", 0, "1 to 100,000 nodes")]
    [InlineData("complete", 100_000, "2,000,000 links")]
    public void A_bad_shape_is_refused(string spec, int nodes, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Topology.Parse(spec, nodes, 1)).Message);

    [Fact]
    public void A_disconnected_graph_names_its_parts()
    {
        var topology = Topology.Parse(folder.Write("links.txt", "hall kitchen\nshed garage\nkitchen attic"), 0, 1);

        Assert.Contains("2 parts: {hall, kitchen, attic}, {shed, garage}", Assert.Throws<InputException>(topology.RequireConnected).Message);
    }
}
