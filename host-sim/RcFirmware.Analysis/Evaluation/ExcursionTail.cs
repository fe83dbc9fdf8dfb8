namespace RcFirmware.Analysis.Evaluation;

/// <summary>
/// Finds Page's threshold from a quiet run that had none. The statistic rises and returns to
/// zero again and again; each excursion that peaks above a threshold would have been one false
/// alarm. Peaks have an exponential tail, which reaches intervals far longer than the run.
/// </summary>
/// <param name="holdSlots">Peaks closer together than this would have been one alarm.</param>
public sealed class ExcursionTail(int holdSlots)
{
    // In simulations the scale closes its gap to the limit by a factor e for each e^5 in the interval.
    private const double ScaleLag = 5;

    private readonly List<(double Peak, long FallSlots)> _excursions = [];
    private double _peak;
    private long _peakAt;

    public long Slots { get; private set; }

    public int Excursions => _excursions.Count;

    /// <summary>Each finished excursion's peak, highest first.</summary>
    public double[] Peaks() => [.. _excursions.Select(excursion => excursion.Peak).OrderDescending()];

    /// <summary>Takes one slot's largest and smallest statistic among the nodes.</summary>
    public void Add(double top, double bottom)
    {
        Slots++;
        if (top > _peak)
        {
            (_peak, _peakAt) = (top, Slots);
        }
        else if (bottom <= 0 && Slots - _peakAt >= holdSlots)
        {
            EndExcursion();
        }
    }

    /// <summary>Ends the excursion under way, as at the end of a run.</summary>
    public void EndExcursion()
    {
        if (_peak > 0)
        {
            _excursions.Add((_peak, Slots - _peakAt));
        }

        _peak = 0;
    }

    /// <summary>Pools an independent run with this one.</summary>
    public ExcursionTail Merge(ExcursionTail other)
    {
        other.EndExcursion();
        _excursions.AddRange(other._excursions);
        Slots += other.Slots;
        return this;
    }

    /// <summary>
    /// The threshold with this mean time to a false alarm, not counting the time that alarms stand.
    /// It is read off directly where the run holds <paramref name="tailPeaks"/> such alarms, and
    /// extrapolated from that many of the highest peaks where it does not.
    /// </summary>
    /// <param name="limitScale">
    /// What the tail's scale is known to tend to: 1 for a true log-likelihood ratio. Settling
    /// smooths low peaks most, so a smaller scale is taken to grow toward this further out.
    /// </param>
    public double Threshold(double intervalSlots, int tailPeaks, double limitScale = 0)
    {
        (double Peak, long FallSlots)[] highest = [.. _excursions.OrderByDescending(excursion => excursion.Peak)];
        if (highest.Length < 2)
        {
            throw new InvalidOperationException("A threshold needs at least two excursions.");
        }

        // Only the upper part of the peaks is in the tail.
        int count = Math.Clamp(highest.Length / 4, 1, tailPeaks);
        double fallSlots = highest.Take(count).Average(excursion => excursion.FallSlots);
        double alarms = Slots / (intervalSlots + fallSlots);
        if (alarms >= count)
        {
            return highest[(int)Math.Min(alarms, highest.Length - 1)].Peak;
        }

        double foot = highest[count].Peak;
        double scale = highest.Take(count).Average(excursion => excursion.Peak - foot);
        double beyond = Math.Log(count / alarms);
        double lag = ScaleLag * Math.Exp(1 / ScaleLag) * (1 - Math.Exp(-beyond / ScaleLag));
        double growth = Math.Max(0, limitScale - scale) * (beyond - lag);
        return foot + (scale * beyond) + growth;
    }
}
