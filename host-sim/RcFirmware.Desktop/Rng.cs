using System.Numerics;

namespace RcFirmware.Desktop;

/// <summary>
/// Seeded random numbers (xoshiro256++ by Blackman and Vigna). The sequence is ours, so a seed
/// means the same in every .NET release, and independent streams split off by number.
/// </summary>
public sealed class Rng
{
    private ulong _a;
    private ulong _b;
    private ulong _c;
    private ulong _d;

    public Rng(long seed) =>
        (_a, _b, _c, _d) = ((ulong)Split(seed, 0), (ulong)Split(seed, 1), (ulong)Split(seed, 2), (ulong)Split(seed, 3));

    /// <summary>The seed of an independent stream.</summary>
    public static long Split(long seed, long stream) =>
        (long)Mix(Mix((ulong)seed) + ((ulong)(stream + 1) * 0x9E3779B97F4A7C15));

    public long NextInt64()
    {
        (ulong a, ulong b, ulong c, ulong d) = (_a, _b, _c ^ _a, _d ^ _b);
        ulong result = BitOperations.RotateLeft(a + _d, 23) + a;
        (_a, _b, _c, _d) = (a ^ d, b ^ c, c ^ (b << 17), BitOperations.RotateLeft(d, 45));
        return (long)result;
    }

    /// <summary>From 0 up to, but not, 1.</summary>
    public double Uniform() => (NextInt64() >>> 11) * (1.0 / (1L << 53));

    public double Between(double least, double most) => least + (Uniform() * (most - least));

    public int Below(int bound) => (int)(Uniform() * bound);

    public bool Chance(double probability) => probability > 0 && Uniform() < probability;

    public double Gaussian() => Ziggurat.Draw(this);

    // SplitMix64's finaliser.
    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
