namespace RcFirmware.Desktop;

/// <summary>
/// Standard normals by Marsaglia and Tsang's ziggurat: the bell is cut into layers of equal
/// area, and nearly every draw lands inside one, where it needs no logarithm.
/// </summary>
internal static class Ziggurat
{
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 4.92867323399e-3;

    // The half-width of each layer, from the base up.
    private static readonly double[] Widths = Stack();

    public static double Draw(Rng rng)
    {
        while (true)
        {
            long bits = rng.NextInt64();
            int layer = (int)bits & (Layers - 1);
            double x = (bits >> 11) * (1.0 / (1L << 52)) * Widths[layer];
            if (Math.Abs(x) < Widths[layer + 1])
            {
                return x;
            }

            if (layer == 0)
            {
                return Math.CopySign(Tail(rng), x);
            }

            if (rng.Between(Bell(Widths[layer]), Bell(Widths[layer + 1])) < Bell(x))
            {
                return x;
            }
        }
    }

    private static double Bell(double x) => Math.Exp(-x * x / 2);

    private static double Tail(Rng rng)
    {
        double excess;
        do
        {
            excess = -Math.Log(1 - rng.Uniform()) / TailStart;
        }
        while (-2 * Math.Log(1 - rng.Uniform()) < excess * excess);
        return TailStart + excess;
    }

    private static double[] Stack()
    {
        double[] widths = new double[Layers + 1];
        (widths[0], widths[1]) = (LayerArea / Bell(TailStart), TailStart);
        for (int layer = 2; layer < Layers; layer++)
        {
            widths[layer] = Math.Sqrt(-2 * Math.Log((LayerArea / widths[layer - 1]) + Bell(widths[layer - 1])));
        }

        return widths;
    }
}
