using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RcFirmware.Analysis.Matrix;

/// <summary>
/// Sixteen independent xoshiro128++ generators (Blackman and Vigna). There are sixteen lanes on every processor,
/// since the runtime splits a <see cref="Vector512"/> where it must, so a seed means the same everywhere.
/// </summary>
internal sealed class LaneRandom
{
    public const int Lanes = 16;

    private const float WordToUnit = 1f / (1u << 31);

    private readonly uint[] spare = new uint[Lanes];
    private int spareLeft;
    private Vector512<uint> s0;
    private Vector512<uint> s1;
    private Vector512<uint> s2;
    private Vector512<uint> s3;

    public LaneRandom(int seed, int stream)
    {
        ulong counter = Scramble(((ulong)(uint)seed << 32) | (uint)stream);
        Vector512<uint> Draw() => Vector512.Create([.. Enumerable.Range(0, Lanes).Select(_ => (uint)Scramble(counter += 0x9E3779B97F4A7C15))]);
        (s0, s1, s2, s3) = (Draw(), Draw(), Draw(), Draw());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<uint> Next()
    {
        (Vector512<uint> a, Vector512<uint> b) = (s0, s1);
        Vector512<uint> result = RotateLeft(a + s3, 7) + a;
        Vector512<uint> c = s2 ^ a;
        Vector512<uint> d = s3 ^ b;
        s0 = a ^ d;
        s1 = b ^ c;
        s2 = c ^ (b << 9);
        s3 = RotateLeft(d, 11);
        return result;
    }

    /// <summary>Uniform on (0, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<float> NextUnit() => (Vector512.ConvertToSingle((Next() >> 1).AsInt32()) + Vector512.Create(0.5f)) * WordToUnit;

    /// <summary>One draw from 0 up to, but without, the limit.</summary>
    public int Below(int limit)
    {
        if (spareLeft == 0)
        {
            Next().CopyTo(spare);
            spareLeft = Lanes;
        }

        return (int)(((ulong)spare[--spareLeft] * (uint)limit) >> 32);
    }

    /// <summary>Standard normals by Box and Muller's method, which has no branch. They reach 6.6.</summary>
    public void FillNormal(Span<Vector512<float>> values)
    {
        for (int index = 0; index < values.Length; index += 2)
        {
            Vector512<float> radius = Vector512.Sqrt(Vector512.Log(NextUnit()) * -2f);

            // The word's top bits give an angle on the right half of the circle, and its lowest bit mirrors that.
            Vector512<uint> word = Next();
            Vector512<float> angle = Vector512.ConvertToSingle(word.AsInt32() >> 1) * (MathF.PI * WordToUnit);
            values[index] = radius * angle * SineOverAngle(angle * angle);
            if (index + 1 < values.Length)
            {
                values[index + 1] = (radius * Cosine(angle * angle)) ^ (word << 31).AsSingle();
            }
        }
    }

    // Taylor series are as good as a float within a quarter turn, and far cheaper than the library's general functions.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> SineOverAngle(Vector512<float> square) =>
        Term(square, 2 * 3, Term(square, 4 * 5, Term(square, 6 * 7, Term(square, 8 * 9, Term(square, 10 * 11, Vector512<float>.One)))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Cosine(Vector512<float> square) =>
        Term(square, 1 * 2, Term(square, 3 * 4, Term(square, 5 * 6, Term(square, 7 * 8, Term(square, 9 * 10, Vector512<float>.One)))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Term(Vector512<float> square, float divisor, Vector512<float> rest) =>
        Vector512.MultiplyAddEstimate(square * (-1 / divisor), rest, Vector512<float>.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> RotateLeft(Vector512<uint> value, int bits) => (value << bits) | (value >> (32 - bits));

    // SplitMix64's finaliser.
    private static ulong Scramble(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
