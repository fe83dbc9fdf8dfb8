using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RcFirmware.Analysis.Theory;

namespace RcFirmware.Analysis.Matrix;

/// <summary>Multiplies by one slot's W. Every lane draws its own, so trials are independent.</summary>
internal interface IMixer
{
    /// <param name="statistics">Each holds one value a node, and all share the slot's exchanges.</param>
    void Mix(Vector512<float>[][] statistics, LaneRandom random);
}

/// <summary>W = I.</summary>
internal sealed class NoMixer : IMixer
{
    public void Mix(Vector512<float>[][] statistics, LaneRandom random)
    {
    }
}

/// <summary>W = 11ᵀ/M, which makes every node the central detector.</summary>
internal sealed class PerfectMixer : IMixer
{
    public static Vector512<float> Mean(ReadOnlySpan<Vector512<float>> values)
    {
        Vector512<float> sum = Vector512<float>.Zero;
        foreach (Vector512<float> value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    public void Mix(Vector512<float>[][] statistics, LaneRandom random)
    {
        foreach (Vector512<float>[] values in statistics)
        {
            values.AsSpan().Fill(Mean(values));
        }
    }
}

/// <summary>Pairwise averages without loss (eq:Wij): the fast path of <see cref="GroupMixer"/>.</summary>
internal sealed class PairMixer(Gossip gossip) : IMixer
{
    private readonly (int A, int B)[] offsets = [.. gossip.Topology.Edges.Select(edge => (edge.A * LaneRandom.Lanes, edge.B * LaneRandom.Lanes))];

    public void Mix(Vector512<float>[][] statistics, LaneRandom random)
    {
        Span<uint> picks = stackalloc uint[LaneRandom.Lanes];
        for (int exchange = 0; exchange < gossip.Exchanges; exchange++)
        {
            random.Next().CopyTo(picks);
            foreach (Vector512<float>[] values in statistics)
            {
                Average(MemoryMarshal.Cast<Vector512<float>, float>(values.AsSpan()), picks, offsets);
            }
        }
    }

    private static void Average(Span<float> values, ReadOnlySpan<uint> picks, ReadOnlySpan<(int A, int B)> links)
    {
        for (int lane = 0; lane < picks.Length; lane++)
        {
            (int a, int b) = links[(int)(((ulong)picks[lane] * (uint)links.Length) >> 32)];
            values[a + lane] = values[b + lane] = (values[a + lane] + values[b + lane]) * 0.5f;
        }
    }
}

/// <summary>Any <see cref="Gossip"/>.</summary>
internal sealed class GroupMixer(Gossip gossip) : IMixer
{
    // A node appears once for each of its links.
    private readonly int[] leaders = [.. gossip.Topology.Edges.SelectMany(edge => new[] { edge.A, edge.B })];

    public void Mix(Vector512<float>[][] statistics, LaneRandom random)
    {
        Span<int> room = gossip.GroupSize <= 256 ? stackalloc int[gossip.GroupSize] : new int[gossip.GroupSize];
        for (int turn = 0; turn < gossip.Exchanges * LaneRandom.Lanes; turn++)
        {
            int leader = leaders[random.Below(leaders.Length)];
            if (gossip.Loss > 0 && random.Below(int.MaxValue) >= gossip.ChanceToComplete(leader) * int.MaxValue)
            {
                continue;
            }

            Span<int> group = room[..(gossip.Partners(leader) + 1)];
            group[0] = leader;
            Choose(group[1..], gossip.Topology.Neighbours(leader), random);
            foreach (Vector512<float>[] values in statistics)
            {
                Average(MemoryMarshal.Cast<Vector512<float>, float>(values.AsSpan())[(turn % LaneRandom.Lanes)..], group);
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
            sum += lane[node * LaneRandom.Lanes];
        }

        foreach (int node in group)
        {
            lane[node * LaneRandom.Lanes] = sum / group.Length;
        }
    }
}
