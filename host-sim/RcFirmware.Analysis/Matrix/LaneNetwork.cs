using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Matrix;

/// <summary>Sixteen independent copies of a network, one in each lane, following s ← W (s + gain·t(x)).</summary>
internal sealed class LaneNetwork
{
    private readonly MatrixModel model;
    private readonly Hypotheses[] sides;
    private readonly LaneBuffer[] statistics;
    private readonly LaneBuffer readings;

    // Apart, so that models with one seed see the same readings however they gossip.
    private readonly LaneRandom readingRandom;
    private readonly LaneRandom gossipRandom;

    /// <param name="sides">One statistic is kept for each. The first also gives the readings.</param>
    public LaneNetwork(MatrixModel model, int block, params Hypotheses[] sides)
    {
        this.model = model;
        this.sides = sides;
        statistics = [.. sides.Select(_ => new LaneBuffer(model.Nodes))];
        readings = new LaneBuffer(model.Nodes);
        readingRandom = new LaneRandom(model.Seed, 2 * block);
        gossipRandom = new LaneRandom(model.Seed, (2 * block) + 1);
    }

    /// <summary>The first side's statistic at each node.</summary>
    public ReadOnlySpan<Vector512<float>> Statistic => statistics[0].Vectors;

    public static Vector512<float> Mask(bool underH1) => underH1 ? Vector512<float>.AllBitsSet : Vector512<float>.Zero;

    public void Step(Vector512<float> underH1)
    {
        if (model.Order == SlotOrder.GossipThenSample)
        {
            model.Mixer.Mix(statistics, gossipRandom);
        }

        sides[0].Read(readings.Vectors, underH1, readingRandom);
        for (int side = 0; side < sides.Length; side++)
        {
            sides[side].Add(statistics[side].Vectors, readings.Vectors, model.Gain);
        }

        if (model.Order == SlotOrder.SampleThenGossip)
        {
            model.Mixer.Mix(statistics, gossipRandom);
        }
    }

    /// <summary>Page's reset (eq:recursion2).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void FloorAtZero()
    {
        foreach (LaneBuffer values in statistics)
        {
            foreach (ref Vector512<float> value in values.Vectors)
            {
                value = Vector512.MaxNative(value, Vector512<float>.Zero);
            }
        }
    }

    /// <summary>The least and greatest statistic at the watched nodes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Extremes(out Vector512<float> least, out Vector512<float> greatest)
    {
        Vector512<float> low = Vector512.Create(float.PositiveInfinity);
        Vector512<float> high = -low;
        foreach (LaneBuffer values in statistics)
        {
            foreach (Vector512<float> value in model.WatchedNode
                is { } node ? values.Vectors.Slice(node, 1) : values.Vectors)
            {
                low = Vector512.MinNative(low, value);
                high = Vector512.MaxNative(high, value);
            }
        }

        (least, greatest) = (low, high);
    }

    /// <summary>Returns the masked lanes to 0.</summary>
    public void Restart(Vector512<float> lanes)
    {
        foreach (LaneBuffer values in statistics)
        {
            foreach (ref Vector512<float> value in values.Vectors)
            {
                value = Vector512.AndNot(value, lanes);
            }
        }
    }
}
