using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RcFirmware.Analysis.Matrix;

/// <summary>Standard normals from pairs of random words, without a branch. They reach 6.6.</summary>
internal static class BoxMuller
{
    private const float WordToUnit = 1f / (1u << 31);

    /// <summary>Maps a word to a uniform value on (0, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Unit(Vector512<uint> word) =>
        (Vector512.ConvertToSingle((word >> 1).AsInt32()) + Vector512.Create(0.5f)) * WordToUnit;

    /// <param name="words">One for each value, and one more if their number is odd.</param>
    public static void Transform(ReadOnlySpan<Vector512<uint>> words, Span<Vector512<float>> values)
    {
        Radii(words, values);
        Cosines(words, values);
        Sines(words, values);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Radii(ReadOnlySpan<Vector512<uint>> words, Span<Vector512<float>> values)
    {
        for (int index = 0; index < values.Length; index += 2)
        {
            values[index] = Vector512.Sqrt(Log(Unit(words[index])) * -2f);
        }
    }

    // A word's top bits give an angle on the right half of the circle, and its lowest bit mirrors that.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Cosines(ReadOnlySpan<Vector512<uint>> words, Span<Vector512<float>> values)
    {
        for (int index = 1; index < values.Length; index += 2)
        {
            Vector512<float> angle = Angle(words[index]);
            values[index] = (values[index - 1] * Cosine(angle * angle)) ^ (words[index] << 31).AsSingle();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Sines(ReadOnlySpan<Vector512<uint>> words, Span<Vector512<float>> values)
    {
        for (int index = 0; index < values.Length; index += 2)
        {
            Vector512<float> angle = Angle(words[index + 1]);
            values[index] *= angle * SineOverAngle(angle * angle);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Angle(Vector512<uint> word) =>
        Vector512.ConvertToSingle(word.AsInt32() >> 1) * (MathF.PI * WordToUnit);

    /// <summary>
    /// With x = 2ᵉ·m and m near 1, ln x = e·ln 2 + 2·atanh((m − 1)/(m + 1)). Only for positive, normal x.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Log(Vector512<float> x)
    {
        const int MantissaBits = 23;
        Vector512<int> exponent = (x.AsInt32() - Vector512.Create(0.70710677f).AsInt32()) >> MantissaBits;
        Vector512<float> near1 = (x.AsInt32() - (exponent << MantissaBits)).AsSingle();
        Vector512<float> ratio = (near1 - Vector512<float>.One) / (near1 + Vector512<float>.One);
        Vector512<float> square = ratio * ratio;
        Vector512<float> series =
            Vector512.MultiplyAddEstimate(square, Vector512.Create(2f / 7), Vector512.Create(2f / 5));
        series = Vector512.MultiplyAddEstimate(square, series, Vector512.Create(2f / 3));
        series = Vector512.MultiplyAddEstimate(square, series, Vector512.Create(2f));
        return Vector512.MultiplyAddEstimate(ratio, series, Vector512.ConvertToSingle(exponent) * 0.6931472f);
    }

    // Taylor series are as good as a float within a quarter turn, and far cheaper than the library's general functions.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> SineOverAngle(Vector512<float> square) =>
        Term(
            square,
            2 * 3,
            Term(square, 4 * 5, Term(square, 6 * 7, Term(square, 8 * 9, Term(square, 10 * 11, Vector512<float>.One)))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Cosine(Vector512<float> square) =>
        Term(
            square,
            1 * 2,
            Term(square, 3 * 4, Term(square, 5 * 6, Term(square, 7 * 8, Term(square, 9 * 10, Vector512<float>.One)))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Term(Vector512<float> square, float divisor, Vector512<float> rest) =>
        Vector512.MultiplyAddEstimate(square * (-1 / divisor), rest, Vector512<float>.One);
}
