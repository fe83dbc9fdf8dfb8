using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Learning;

/// <summary>
/// Finds the events that learning must not get used to. What happens on three occasions in a history is the site's
/// way, whether or not it raised alarms. A movement twice as large as the third largest is an event.
/// </summary>
internal static class RareEvents
{
    private const int UsualOccasions = 3;
    private const double EventFactor = 2;

    // Movements nearer to one another than this share of the history are one occasion.
    private const double OccasionShare = 1.0 / 8;

    // The site's own movement may hide part of a change of the stated size.
    private const double GoalShare = 0.8;

    /// <summary>The slots of each event, in the mean of the sensors or at any one. They may overlap.</summary>
    /// <param name="recording">Of one quantity.</param>
    /// <param name="goalSize">A rare change of this size in the mean is an event too.</param>
    public static IEnumerable<Stretch> Find(Recording recording, int overSlots, double? goalSize)
    {
        (double[] ofMean, double[] ofAny) = Movements(recording, overSlots);
        return Find(ofMean, overSlots, goalSize).Concat(Find(ofAny, overSlots, goalSize: null));
    }

    private static IEnumerable<Stretch> Find(double[] movements, int overSlots, double? goalSize)
    {
        double usual = Usual(movements);
        double least = usual > 0 ? EventFactor * usual : double.PositiveInfinity;
        least = GoalShare * goalSize is double stated && stated > usual ? Math.Min(least, stated) : least;
        for (int slot = 0; slot < movements.Length; slot++)
        {
            if (movements[slot] > least)
            {
                // A movement is measured back over so many slots, and may have been too small to show before that.
                int first = Math.Max(0, Edge(movements, slot, -1, usual, overSlots) - (2 * overSlots));
                slot = Math.Min(movements.Length - 1, Edge(movements, slot, 1, usual, overSlots) + overSlots);
                yield return new Stretch(first, slot + 1 - first);
            }
        }
    }

    // By slot, how far the readings have moved since so many slots before.
    private static (double[] OfMean, double[] OfAny) Movements(Recording recording, int overSlots)
    {
        (double[] ofMean, double[] ofAny) = (new double[recording.SlotCount], new double[recording.SlotCount]);
        foreach (Stretch stretch in recording.Stretches)
        {
            for (int slot = stretch.FirstSlot + overSlots; slot < stretch.EndSlot; slot++)
            {
                (double sum, int count) = (0, 0);
                for (int node = 0; node < recording.Nodes.Count; node++)
                {
                    double change = recording.Reading(node, slot) - recording.Reading(node, slot - overSlots);
                    if (double.IsFinite(change))
                    {
                        (sum, count) = (sum + change, count + 1);
                        ofAny[slot] = Math.Max(ofAny[slot], Math.Abs(change));
                    }
                }

                ofMean[slot] = Math.Abs(sum) / Math.Max(1, count);
            }
        }

        return (ofMean, ofAny);
    }

    private static double Usual(double[] movements)
    {
        double[] rest = [.. movements];
        int apart = (int)(OccasionShare * rest.Length);
        for (int occasion = 1; occasion < UsualOccasions; occasion++)
        {
            int peak = Array.IndexOf(rest, rest.Max());
            int first = Math.Max(0, Edge(rest, peak, -1, rest[peak] / 2, pauseSlots: 1) - apart);
            int last = Math.Min(rest.Length - 1, Edge(rest, peak, 1, rest[peak] / 2, pauseSlots: 1) + apart);
            Array.Clear(rest, first, last + 1 - first);
        }

        return rest.Max();
    }

    // The last slot, going one way, in which the movement is above the level with no longer pause.
    private static int Edge(double[] movements, int from, int step, double level, int pauseSlots)
    {
        int edge = from;
        for (int slot = from; slot >= 0 && slot < movements.Length && Math.Abs(slot - edge) <= pauseSlots; slot += step)
        {
            edge = movements[slot] > level ? slot : edge;
        }

        return edge;
    }
}
