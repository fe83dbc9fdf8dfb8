namespace RcFirmware.Core.Numerics;

/// <summary>
/// Seeded choices (Knuth's 64-bit congruential generator), since the board's Random ignores
/// its seed. Nothing secret comes from here.
/// </summary>
internal sealed class SeededRandom(long seed)
{
    private long _state = seed;

    /// <summary>A number from 0 to <paramref name="bound"/> − 1.</summary>
    public int Below(int bound)
    {
        _state = (_state * 6364136223846793005) + 1442695040888963407;
        return (int)((((_state >> 33) & int.MaxValue) * bound) >> 31);
    }
}
