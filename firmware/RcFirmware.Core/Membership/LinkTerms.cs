using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Membership;

/// <summary>
/// What the two ends of a link agreed in their handshake, and keep to when their own settings change. A sum
/// means the same to two nodes when it is the same share of their thresholds, so the terms name the thresholds
/// in whose scale the sums travel.
/// </summary>
/// <param name="thresholds">One for each shared sum, or null where the two ends' settings differed.</param>
/// <param name="arePerNode">Whether each is to be multiplied by the number of nodes.</param>
internal sealed class LinkTerms(int fingerprint, double[]? thresholds, bool arePerNode)
{
    // Any number would do. This one is near usual thresholds, so converting loses few bits.
    private const double CommonThreshold = 16;

    private const double MostUnits = 1e18;

    private readonly double[]? _thresholds = thresholds;

    public readonly int Fingerprint = fingerprint;

    /// <summary>Whether the two ends shared no more than the structure of their sums.</summary>
    public bool AreCommon => _thresholds is null;

    /// <summary>Turns values from one scale into the other, in place.</summary>
    /// <param name="values">A value for each sum, or several such runs.</param>
    public static void Convert(long[] values, LinkTerms from, LinkTerms to, int nodes)
    {
        int sums = (from._thresholds ?? to._thresholds)!.Length;
        for (int sum = 0; sum < sums; sum++)
        {
            double factor = to.Threshold(sum, nodes) / from.Threshold(sum, nodes);
            for (int at = sum; at < values.Length && factor != 1; at += sums)
            {
                values[at] = (long)Maths.Clamp(values[at] * factor, MostUnits);
            }
        }
    }

    private double Threshold(int sum, int nodes) =>
        _thresholds is null ? CommonThreshold : _thresholds[sum] * (arePerNode ? nodes : 1);
}
