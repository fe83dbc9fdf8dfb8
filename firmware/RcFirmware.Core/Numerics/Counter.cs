namespace RcFirmware.Core.Numerics;

/// <summary>
/// Counters wrap, and are compared by their difference. Each starts just short of the wrap,
/// so that every run crosses it early instead of one run after years.
/// </summary>
internal static class Counter
{
    public const int First = int.MaxValue - 200;
    public const int FirstEpoch = int.MaxValue - 10;
    public const long FirstTotal = long.MaxValue;
}
