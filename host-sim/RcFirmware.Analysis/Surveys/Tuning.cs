using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>What tuning chose.</summary>
/// <param name="Settings">With the baseline, drift, shift and clip filled in.</param>
internal sealed record Tuned(SettingsFile Settings, PageStatistic Statistic);

/// <summary>
/// Chooses a front end where the user has not said what change matters. A long baseline sees slower
/// changes, and more of the site's drift; a large shift ignores that drift, and small changes with it.
/// Each choice is judged by the smallest changes that it would find, at every sensor and at one: a
/// sudden one, a gradual one, and one that takes as long as a room takes to warm.
/// </summary>
internal static class Tuning
{
    // The judgement rests on the few highest peaks, so a small gain is more likely luck than real.
    // Earlier choices then win: a long baseline, no drift, a small shift and the sum.
    private const double GainNeeded = 1.03;

    // Each stretch gives no evidence while its baseline forms, which must leave most of it.
    private const int LeastBaselinesAStretch = 4;
    private const int UsualBaseline = 8;
    private const int MostRiseSlots = 150;
    private const int SuddenHorizonSlots = 9;

    private static readonly TimeSpan SlowRise = TimeSpan.FromMinutes(10);
    private static readonly int[] Baselines = [32, 16, UsualBaseline, 4];
    private static readonly int[] DriftMemories = [0, 16, 4];
    private static readonly double[] Shifts = [1, 1.5, 2, 3, 4, 6];

    public static Tuned Choose(Candidates candidates, TimeSpan slot)
    {
        // An alarm stands for a few of the baseline's memories after its cause, so none is longer than a slow rise.
        Survey survey = candidates.Survey;
        double longest = Math.Min(SlowRise / slot, survey.SlotCount / LeastBaselinesAStretch / survey.Stretches.Count);
        IEnumerable<int> baselines = Baselines.Where(slots => slots <= UsualBaseline || slots <= longest);
        int slowSlots = (int)Math.Clamp(SlowRise / slot, Sensitivity.GradualSlots / 2, MostRiseSlots);

        // Real changes are mostly gradual. The sudden one counts for less, and keeps the choice quick.
        (ChangeShape Shape, double Weight)[] tests =
        [
            (new ChangeShape(1, SuddenHorizonSlots), 0.2),
            (new ChangeShape(Sensitivity.GradualSlots), 0.4),
            (new ChangeShape(slowSlots, Math.Max(slowSlots, Comparison.HorizonSlots)), 0.4),
        ];
        (Tuned Choice, double Change)[] tried = candidates.Try(
            baselines,
            DriftMemories,
            (_, _) => Shifts.Select(shift => (shift, Candidates.ClipFor(shift))),
            (frontEnd, statistic) =>
                (new Tuned(frontEnd.Settings, statistic), SmallestChanges(frontEnd, statistic, tests)));
        double best = tried.Min(trial => trial.Change);
        return tried.First(trial => trial.Change <= GainNeeded * best).Choice;
    }

    // In the sensors' units, as a geometric mean.
    private static double SmallestChanges(
        FrontEnd frontEnd, PageStatistic statistic, (ChangeShape Shape, double Weight)[] tests)
    {
        double headwind = frontEnd.Headwind();
        double size = frontEnd.Scales.Select(scale => scale.Sigma).GeometricMean();
        foreach ((ChangeShape shape, double weight) in tests)
        {
            double[] response = frontEnd.Response(shape.RiseSlots, shape.HorizonSlots);
            double atAll = Smallest(frontEnd, statistic, response, headwind, frontEnd.Scales.Length);
            double atOne = Smallest(frontEnd, statistic, response, headwind, 1);
            size *= Math.Pow(Math.Sqrt(atAll * atOne), weight);
        }

        return size;
    }

    // In σ: the size at which a change at so many sensors, with no noise, takes a sum to its threshold.
    private static double Smallest(
        FrontEnd frontEnd, PageStatistic statistic, double[] response, double headwind, int reach)
    {
        (double shared, double lone) = frontEnd.Thresholds.Of(statistic);
        double clip = frontEnd.Sensors[0].Clip;
        double unreached = (frontEnd.Scales.Length - reach) * frontEnd.Detection.Up.Evaluate(-headwind);
        (double missed, double found) = (0.1, 1000);
        while (found > 1.01 * missed)
        {
            double size = Math.Sqrt(missed * found);
            (missed, found) = Crosses(size) ? (missed, size) : (size, found);
        }

        return found;

        bool Crosses(double size)
        {
            (double sum, double own) = (0, 0);
            foreach (double unit in response)
            {
                double evidence = frontEnd.Detection.Up.Evaluate(Math.Min((size * unit) - headwind, clip));
                sum = Math.Max(0, sum + (reach * evidence) + unreached);
                own = Math.Max(0, own + evidence);
                if (sum >= shared || own >= lone)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
