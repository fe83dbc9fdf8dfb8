using RcFirmware.Analysis.Matrix;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>A change detector, real or ideal, and the measurements that can be made of it.</summary>
internal sealed class PageDetector
{
    private static readonly (double, double) Never = (double.NaN, double.NaN);

    private readonly Func<long, IPageRun> _start;
    private readonly int _sensors;
    private readonly int _holdSlots;

    // Long enough for a quiet statistic to forget where it started.
    private readonly int _steadySlots;

    private PageDetector(Func<long, IPageRun> start, int sensors, double drift, double lagSlots, int holdSlots)
    {
        (_start, _sensors, _holdSlots) = (start, sensors, holdSlots);
        _steadySlots = (int)Math.Min(10 + (4 / drift) + (3 * lagSlots), int.MaxValue);
    }

    /// <summary>A rough cost of one delay trial: settling, detecting and clearing.</summary>
    public double NodeSlotsPerDelay => 5.0 * _steadySlots * _sensors;

    public static PageDetector Network(NetworkPlan plan)
    {
        DetectionSettings settings = plan.Detection();
        double drift = Drift.PerSample(settings) * (settings.Statistic == PageStatistic.Sum ? plan.Nodes : 1);
        return new(seed => new NetworkPageRun(plan, seed), plan.Nodes, drift, 1 / settings.Settling, settings.AlarmHoldSlots);
    }

    public static PageDetector Ideal(DetectionSettings settings, int groups, int groupSize, double threshold) => new(
        seed => new IdealPageRun(settings, groups, groupSize, threshold, seed),
        groups * groupSize,
        Drift.PerSample(settings) * groupSize,
        lagSlots: 0,
        holdSlots: 0);

    /// <summary>The mean time to a false alarm. The time that an alarm stands is left out, which errs on the short side.</summary>
    public Figure FalseAlarmSlots(Experiment experiment, int alarms, double mostNodeSlots)
    {
        long mostSlots = (long)(mostNodeSlots / _sensors / Experiment.Chunks);
        (long Alarms, long ArmedSlots)[] chunks = experiment.Run((chunk, seed) =>
        {
            IPageRun run = _start(seed);
            (long seen, long armedSlots) = (0, 0);
            for (long slot = 0, wanted = Experiment.Share(alarms, chunk); slot < mostSlots && seen < wanted; slot++)
            {
                bool armed = run.IsArmed;
                double ago = run.Advance(0);
                if (armed)
                {
                    seen += double.IsNaN(ago) ? 0 : 1;
                    armedSlots += double.IsNaN(ago) ? 1 : 1 - (long)ago;
                }
            }

            return (seen, armedSlots);
        });
        return Figure.Interval(chunks.Sum(chunk => chunk.Alarms), chunks.Sum(chunk => chunk.ArmedSlots));
    }

    /// <summary>
    /// Slots from a change in steady state to the first crossing, and to the decision's publication.
    /// Each counts the slot in which it falls, and is NaN if one never came.
    /// </summary>
    public (Figure Crossed, Figure Published) Delays(Experiment experiment, int trials, int reach)
    {
        (Tally Crossed, Tally Published)[] chunks = experiment.Run((chunk, seed) =>
        {
            IPageRun run = _start(seed);
            (Tally crossed, Tally published) = (default, default);
            while (crossed.Count < Experiment.Share(trials, chunk) && !double.IsNaN(crossed.Sum))
            {
                (double toCrossing, double toPublication) = Settle(run) ? Detect(run, reach) : Never;

                // A crossing made before the change was a false alarm, and says nothing of delay.
                if (toCrossing > 0 || double.IsNaN(toCrossing))
                {
                    crossed += toCrossing;
                    published += toPublication;
                }
            }

            return (crossed, published);
        });
        return (Figure.Mean(chunks.Select(chunk => chunk.Crossed)), Figure.Mean(chunks.Select(chunk => chunk.Published)));
    }

    /// <summary>The excursions of a quiet run. The detector must have no threshold.</summary>
    public ExcursionTail QuietTail(Experiment experiment, double nodeSlots) => experiment.Run((_, seed) =>
    {
        IPageRun run = _start(seed);
        var tail = new ExcursionTail(_holdSlots);
        for (long slots = (long)(nodeSlots / _sensors / Experiment.Chunks); slots > 0; slots--)
        {
            run.Advance(0);
            (double top, double bottom) = run.Spread();
            tail.Add(top, bottom);
        }

        return tail;
    }).Aggregate(new ExcursionTail(_holdSlots), (all, chunk) => all.Merge(chunk));

    private double MostSlotsPerTrial => Math.Max(WorkLimit.Usual / _sensors / Experiment.Chunks, 100.0 * _steadySlots);

    // Where false alarms come faster than the steady state, settle for a shorter quiet spell.
    private bool Settle(IPageRun run)
    {
        int wanted = _steadySlots;
        for (long slot = 0, quiet = 0; slot < MostSlotsPerTrial; slot++)
        {
            bool alarm = !double.IsNaN(run.Advance(0));
            wanted = alarm ? wanted / 2 : wanted;
            quiet = run.IsArmed && !alarm ? quiet + 1 : 0;
            if (quiet > wanted)
            {
                return true;
            }
        }

        return false;
    }

    private (double ToCrossing, double ToPublication) Detect(IPageRun run, int reach)
    {
        for (long slot = 1; slot < MostSlotsPerTrial; slot++)
        {
            double ago = run.Advance(reach);
            if (!double.IsNaN(ago))
            {
                return (Math.Ceiling(slot - ago), slot);
            }
        }

        return Never;
    }
}
