using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RcFirmware.Analysis.Matrix;

/// <summary>An independent xoshiro128++ generator (Blackman and Vigna) in each lane.</summary>
internal sealed class LaneRandom
{
    public const int MostPerDraw = 64;

    private readonly LaneBuffer state = new(4);
    private readonly LaneBuffer drawn = new(MostPerDraw);
    private readonly uint[] spare = new uint[MostPerDraw * LaneBuffer.Lanes];
    private int spareLeft;

    public LaneRandom(int seed, int stream)
    {
        ulong counter = Scramble(((ulong)(uint)seed << 32) | (uint)stream);
        foreach (ref uint word in MemoryMarshal.Cast<float, uint>(state.Floats))
        {
            word = (uint)Scramble(counter += 0x9E3779B97F4A7C15);
        }
    }

    /// <summary>Maps a word to a value from 0 up to, but without, the limit.</summary>
    public static int Below(uint word, int limit) => (int)(((ulong)word * (uint)limit) >> 32);

    public int Below(int limit)
    {
        if (spareLeft == 0)
        {
            MemoryMarshal.Cast<Vector512<uint>, uint>(Draw(MostPerDraw)).CopyTo(spare);
            spareLeft = spare.Length;
        }

        return Below(spare[--spareLeft], limit);
    }

    /// <summary>
    /// As many random words as wanted, up to <see cref="MostPerDraw"/>. They last until the next draw.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public ReadOnlySpan<Vector512<uint>> Draw(int wanted)
    {
        Span<Vector512<uint>> s = state.Words;
        Span<Vector512<uint>> words = drawn.Words[..Math.Min(wanted, MostPerDraw)];
        (Vector512<uint> s0, Vector512<uint> s1, Vector512<uint> s2, Vector512<uint> s3) = (s[0], s[1], s[2], s[3]);
        foreach (ref Vector512<uint> word in words)
        {
            word = RotateLeft(s0 + s3, 7) + s0;
            Vector512<uint> shifted = s1 << 9;
            s2 ^= s0;
            s3 ^= s1;
            s1 ^= s2;
            s0 ^= s3;
            s2 ^= shifted;
            s3 = RotateLeft(s3, 11);
        }

        (s[0], s[1], s[2], s[3]) = (s0, s1, s2, s3);
        return words;
    }

    public void FillNormal(Span<Vector512<float>> values)
    {
        for (int start = 0; start < values.Length; start += MostPerDraw)
        {
            Span<Vector512<float>> part = values[start..Math.Min(values.Length, start + MostPerDraw)];
            BoxMuller.Transform(Draw((part.Length + 1) & ~1), part);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> RotateLeft(Vector512<uint> value, int bits) =>
        (value << bits) | (value >> (32 - bits));

    // SplitMix64's finaliser.
    private static ulong Scramble(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
