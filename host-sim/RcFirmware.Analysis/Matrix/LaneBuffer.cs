using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RcFirmware.Analysis.Matrix;

/// <summary>
/// Vectors that each fill one cache line. In a plain array they would straddle two, which slows every access.
/// Loops over them are kept from being inlined: where 512-bit vectors must be split, a merged method exhausts
/// the compiler's inlining budget and calls out for each operation.
/// </summary>
internal sealed class LaneBuffer
{
    /// <summary>
    /// The same on every processor, since the runtime splits a <see cref="Vector512"/> where it must.
    /// </summary>
    public const int Lanes = 16;

    private readonly float[] pinned;
    private readonly int start;

    public LaneBuffer(int vectors)
    {
        pinned = GC.AllocateArray<float>((vectors + 1) * Lanes, pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0) / sizeof(float)) & (Lanes - 1);
    }

    /// <summary>Vector after vector.</summary>
    public Span<float> Floats => pinned.AsSpan(start, pinned.Length - Lanes);

    public Span<Vector512<float>> Vectors => MemoryMarshal.Cast<float, Vector512<float>>(Floats);

    public Span<Vector512<uint>> Words => MemoryMarshal.Cast<float, Vector512<uint>>(Floats);
}
