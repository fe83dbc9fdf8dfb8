namespace RcFirmware.Core.Numerics;

/// <summary>Sums of evidence are fixed-point integers, so that gossip conserves them exactly.</summary>
internal static class Fixed
{
    public const double One = 1 << 28;

    private const double Most = 1e6 * One;

    public static long From(double amount) => Bounded(amount * One);

    /// <summary>On the board, a double that is out of range does not saturate when it is cast.</summary>
    public static long Bounded(double units)
    {
        if (units > Most)
        {
            return (long)Most;
        }

        return units < -Most ? (long)-Most : (long)units;
    }
}
