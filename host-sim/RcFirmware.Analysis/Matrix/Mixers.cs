using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Matrix;

/// <summary>Multiplies by one slot's W. Every lane draws its own, so trials are independent.</summary>
internal interface IMixer
{
    /// <param name="statistics">Each holds one value a node, and all share the slot's exchanges.</param>
    void Mix(LaneBuffer[] statistics, LaneRandom random);
}

/// <summary>W = I.</summary>
internal sealed class NoMixer : IMixer
{
    public void Mix(LaneBuffer[] statistics, LaneRandom random)
    {
    }
}

/// <summary>W = 11ᵀ/M, which makes every node the central detector.</summary>
internal sealed class PerfectMixer : IMixer
{
    private static Vector512<float> Mean(ReadOnlySpan<Vector512<float>> values)
    {
        Vector512<float> sum = Vector512<float>.Zero;
        foreach (Vector512<float> value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    public void Mix(LaneBuffer[] statistics, LaneRandom random)
    {
        foreach (LaneBuffer values in statistics)
        {
            values.Vectors.Fill(Mean(values.Vectors));
        }
    }
}

/// <summary>Pairwise averages without loss (eq:Wij): the fast path of <see cref="GroupMixer"/>.</summary>
internal sealed class PairMixer(Gossip gossip) : IMixer
{
    private readonly (uint A, uint B)[] offsets =
        [.. gossip.Topology.Edges.Select(edge => ((uint)edge.A * LaneBuffer.Lanes, (uint)edge.B * LaneBuffer.Lanes))];

    public void Mix(LaneBuffer[] statistics, LaneRandom random)
    {
        for (int left = gossip.WholeExchanges; left > 0; left -= LaneRandom.MostPerDraw)
        {
            ReadOnlySpan<uint> picks = MemoryMarshal.Cast<Vector512<uint>, uint>(random.Draw(left));
            foreach (LaneBuffer values in statistics)
            {
                Average(values.Floats, picks, offsets);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Average(Span<float> values, ReadOnlySpan<uint> picks, ReadOnlySpan<(uint A, uint B)> links)
    {
        // The model's hottest loop goes without bounds checks: every offset is a node's, and every pick is below the
        // count.
        for (int pick = 0; pick < picks.Length; pick++)
        {
            ref float lane = ref Unsafe.Add(ref MemoryMarshal.GetReference(values), (uint)pick % LaneBuffer.Lanes);
            ref (uint A, uint B) link = ref Unsafe.Add(
                ref MemoryMarshal.GetReference(links), (uint)LaneRandom.Below(picks[pick], links.Length));
            ref float a = ref Unsafe.Add(ref lane, link.A);
            ref float b = ref Unsafe.Add(ref lane, link.B);
            a = b = (a + b) * 0.5f;
        }
    }
}

/// <summary>Any <see cref="Gossip"/>.</summary>
internal sealed class GroupMixer(Gossip gossip) : IMixer
{
    // A node appears once for each of its links.
    private readonly int[] leaders = [.. gossip.Topology.Edges.SelectMany(edge => new[] { edge.A, edge.B })];
    private readonly double[] chanceToComplete =
        [.. Enumerable.Range(0, gossip.Topology.Nodes).Select(gossip.ChanceToComplete)];

    public void Mix(LaneBuffer[] statistics, LaneRandom random)
    {
        Span<int> room = gossip.GroupSize <= 256 ? stackalloc int[gossip.GroupSize] : new int[gossip.GroupSize];
        for (int turn = 0; turn < Math.Ceiling(gossip.Exchanges) * LaneBuffer.Lanes; turn++)
        {
            int leader = leaders[random.Below(leaders.Length)];
            double chance = Math.Min(1, gossip.Exchanges - (turn / LaneBuffer.Lanes)) * chanceToComplete[leader];
            if (chance < 1 && random.Below(int.MaxValue) >= chance * int.MaxValue)
            {
                continue;
            }

            Span<int> group = room[..(gossip.Partners(leader) + 1)];
            group[0] = leader;
            Choose(group[1..], gossip.Topology.Neighbours(leader), random);
            foreach (LaneBuffer values in statistics)
            {
                Average(values.Floats[(turn % LaneBuffer.Lanes)..], group);
            }
        }
    }

    // Floyd's sampling without replacement.
    private static void Choose(Span<int> chosen, int[] from, LaneRandom random)
    {
        for (int count = 0; count < chosen.Length; count++)
        {
            int last = from.Length - chosen.Length + count;
            int candidate = from[random.Below(last + 1)];
            chosen[count] = chosen[..count].Contains(candidate) ? from[last] : candidate;
        }
    }

    private static void Average(Span<float> lane, ReadOnlySpan<int> group)
    {
        float sum = 0;
        foreach (int node in group)
        {
            sum += lane[node * LaneBuffer.Lanes];
        }

        foreach (int node in group)
        {
            lane[node * LaneBuffer.Lanes] = sum / group.Length;
        }
    }
}
