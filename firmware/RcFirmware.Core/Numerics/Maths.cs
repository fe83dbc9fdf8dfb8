using System;

namespace RcFirmware.Core.Numerics;

/// <summary>
/// The few functions the node needs, from plain double arithmetic. The board's System.Math
/// rounds to float, and these give the same bits on every platform.
/// </summary>
internal static class Maths
{
    private const double Ln2 = 0.6931471805599453;
    private const int ExponentBias = 1023;
    private const int MantissaBits = 52;

    public static double Exp(double x)
    {
        if (x < -700)
        {
            return 0;
        }

        int twos = (int)((x / Ln2) + (x < 0 ? -0.5 : 0.5));
        double rest = x - (twos * Ln2);
        double sum = 1;
        for (int n = 12; n > 0; n--)
        {
            sum = 1 + (sum * rest / n);
        }

        return sum * PowerOfTwo(twos > ExponentBias ? ExponentBias : twos);
    }

    /// <summary>The natural logarithm of a positive number.</summary>
    public static double Log(double x)
    {
        // Scaling by about √2 first leaves a mantissa near 1, where the series is fastest.
        int twos = (int)(BitConverter.DoubleToInt64Bits(x * 1.4142) >> MantissaBits) - ExponentBias;
        double mantissa = x / PowerOfTwo(twos);
        double ratio = (mantissa - 1) / (mantissa + 1);
        double sum = 0;
        for (int n = 19; n > 0; n -= 2)
        {
            sum = (1.0 / n) + (sum * ratio * ratio);
        }

        return (twos * Ln2) + (2 * ratio * sum);
    }

    public static double Abs(double x) => x < 0 ? -x : x;

    public static double Min(double a, double b) => a < b ? a : b;

    public static double Max(double a, double b) => a > b ? a : b;

    /// <summary>The nearest number that is no further than <paramref name="limit"/> from zero.</summary>
    public static double Clamp(double x, double limit)
    {
        if (x > limit)
        {
            return limit;
        }

        return x < -limit ? -limit : x;
    }

    public static double Sqrt(double x) => x > 0 ? Exp(Log(x) / 2) : 0;

    /// <summary>
    /// The point that a standard normal exceeds with the given chance, at most one half.
    /// Abramowitz and Stegun 26.2.23, good to 0.0005.
    /// </summary>
    public static double NormalPointAbove(double chance)
    {
        double t = Sqrt(-2 * Log(chance));
        double numerator = 2.515517 + (t * (0.802853 + (t * 0.010328)));
        double denominator = 1 + (t * (1.432788 + (t * (0.189269 + (t * 0.001308)))));
        return t - (numerator / denominator);
    }

    private static double PowerOfTwo(int exponent) =>
        BitConverter.Int64BitsToDouble((long)(exponent + ExponentBias) << MantissaBits);
}
