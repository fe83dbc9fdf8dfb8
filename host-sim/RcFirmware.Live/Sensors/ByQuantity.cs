using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Sensors;

/// <summary>Readings as a node takes them: an array that is indexed by <see cref="Quantity"/>.</summary>
internal static class ByQuantity
{
    private static readonly int Length = Enum.GetValues<Quantity>().Length;

    /// <summary>With no reading of anything.</summary>
    public static double[] Blank() => [.. Enumerable.Repeat(double.NaN, Length)];
}
