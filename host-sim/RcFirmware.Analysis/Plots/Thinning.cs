namespace RcFirmware.Analysis.Plots;

/// <summary>Picks the points of a long series that a screen can show, keeping every spike.</summary>
internal static class Thinning
{
    /// <summary>The indices of both ends, and of the lowest and highest value in each bucket.</summary>
    public static IEnumerable<int> Keep(IReadOnlyList<double> values, int buckets)
    {
        if (values.Count <= 2 * buckets)
        {
            return Enumerable.Range(0, values.Count);
        }

        SortedSet<int> kept = [0, values.Count - 1];
        for (long bucket = 0; bucket < buckets; bucket++)
        {
            kept.UnionWith(Extremes(values, (int)(bucket * values.Count / buckets), (int)((bucket + 1) * values.Count / buckets)));
        }

        return kept;
    }

    // Only a bucket with no value at all is a gap: a shorter one is narrower than a pixel.
    private static int[] Extremes(IReadOnlyList<double> values, int start, int end)
    {
        int lowest = start;
        int highest = start;
        for (int index = start + 1; index < end; index++)
        {
            lowest = values[index] < values[lowest] || double.IsNaN(values[lowest]) ? index : lowest;
            highest = values[index] > values[highest] || double.IsNaN(values[highest]) ? index : highest;
        }

        return [lowest, highest];
    }
}
