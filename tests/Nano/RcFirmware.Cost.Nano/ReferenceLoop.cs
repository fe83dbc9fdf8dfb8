using System;

namespace RcFirmware.Cost;

/// <summary>The unit of cost, which carries from one processor to another better than a time does.</summary>
internal static class ReferenceLoop
{
    public const int Iterations = 3000;

    private interface IStep
    {
        long F(long x);
    }

    public static long Ticks()
    {
        IStep c = new Halve();
        long q = 0;
        long start = DateTime.UtcNow.Ticks;
        for (int i = 0; i < Iterations; i++)
        {
            q += c.F(i);
        }

        return DateTime.UtcNow.Ticks - start;
    }

    private sealed class Halve : IStep
    {
        public long F(long x) => x >> 1;
    }
}
