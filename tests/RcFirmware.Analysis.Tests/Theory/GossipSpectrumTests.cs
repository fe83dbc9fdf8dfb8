using MathNet.Numerics.LinearAlgebra;
using RcFirmware.Analysis.Theory;
using RcFirmware.Core;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Analysis.Tests.Theory;

public class GossipSpectrumTests
{
    [Theory]
    [InlineData("complete", 15, 1, 2, 13.0 / 14, 13.0 / 14)]
    [InlineData("ring:2", 15, 1, 2, 0.98609, 0.89724)]
    [InlineData("complete", 10, 5, 2, 0.554929, 0.554929)] // (8/9)^5
    [InlineData("complete", 10, 1, 4, 2.0 / 3, 2.0 / 3)] // (M − k)/(M − 1)
    [InlineData("complete", 10, 1, 10, 0, 0)]
    [InlineData("line", 2, 1, 2, 0, 0)]
    [InlineData("line", 4, 1, 2, 0.902369, 0.430964)] // 1 − (2 ∓ √2)/6, from the path's Laplacian
    public void Eigenvalues_match_closed_forms(string topology, int nodes, int exchanges, int groupSize, double upper, double lower)
    {
        Lambdas found = new GossipSpectrum(new Gossip(Topology.Parse(topology, nodes, 1), exchanges, groupSize)).PerSlot;

        Assert.Equal(upper, found.Upper, 6e-6);
        Assert.Equal(lower, found.Lower, 6e-6);
    }

    [Fact]
    public void A_slots_moments_match_an_enumeration_of_every_product_in_eq_example()
    {
        var topology = Topology.Parse("grid", 5, 1);
        Matrix<double>[] pairs = [.. topology.Edges.Select(edge => Exchange(5, edge.A, edge.B))];
        Matrix<double>[] products = [.. from a in pairs from b in pairs from c in pairs select a * b * c];
        double[] rising = [.. Mean(products.Select(w => w.Transpose() * w)).Evd().EigenValues.Select(value => value.Real).Order()];

        var spectrum = new GossipSpectrum(new Gossip(topology, exchanges: 3));
        Lambdas exact = spectrum.ExactPerSlot().Value;

        Assert.Equal(0, (Mean(products) - CreateMatrix.DenseOfRowArrays(spectrum.MeanMatrix())).InfinityNorm(), 1e-12);
        Assert.Equal(rising[^2], exact.Upper, 1e-12);
        Assert.Equal(rising[0], exact.Lower, 1e-12);
        Assert.True(spectrum.PerSlot.Lower < exact.Lower && exact.Upper < spectrum.PerSlot.Upper);
    }

    [Fact]
    public void Groups_on_a_line_are_as_large_as_their_leader_allows()
    {
        // The middle node leads half of the exchanges, and each end a quarter.
        var expected = Mean([Exchange(3, 0, 1), Exchange(3, 1, 2), Exchange(3, 0, 1, 2), Exchange(3, 0, 1, 2)]);
        var gossip = new Gossip(Topology.Parse("line", 3, 1), 1, groupSize: 3);

        Assert.Equal(0, (expected - CreateMatrix.DenseOfRowArrays(new GossipSpectrum(gossip).MeanMatrix())).InfinityNorm(), 1e-12);
        Assert.Equal((2 + 6) / 2.0, gossip.EnergyPerSlot, 1e-12);
    }

    [Theory]
    [InlineData(1, 2, 2)]
    [InlineData(1, 3, 6)]
    [InlineData(1, 4, 12)]
    [InlineData(5, 2, 10)]
    public void Energy_is_counted_as_in_section_4_5(int exchanges, int groupSize, double units) =>
        Assert.Equal(units, new Gossip(Topology.Parse("complete", 10, 1), exchanges, groupSize).EnergyPerSlot, 1e-12);

    [Fact]
    public void A_disconnected_or_oversized_network_is_refused_by_name()
    {
        Assert.Contains("disconnected", Assert.Throws<InputException>(() => new Gossip(Topology.Parse("geometric:0.01", 9, 1), 1)).Message);
        Assert.Contains("1,000", Assert.Throws<InputException>(() => new GossipSpectrum(new Gossip(Topology.Parse("line", 1001, 1), 1))).Message);
    }

    private static Matrix<double> Exchange(int nodes, params int[] group) =>
        CreateMatrix.Dense(nodes, nodes, (a, b) => group.Contains(a) ? (group.Contains(b) ? 1.0 / group.Length : 0) : (a == b ? 1 : 0));

    private static Matrix<double> Mean(IEnumerable<Matrix<double>> matrices) => matrices.Aggregate((a, b) => a + b) / matrices.Count();
}
