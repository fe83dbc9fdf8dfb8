using MathNet.Numerics.Statistics;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Tries baselines and shifts on a survey with exact sums. A long baseline averages more noise away, and is slower.
/// A large shift ignores more of the site's own slopes, and small changes with them. What the user has set is kept.
/// </summary>
internal sealed class DetectorSearch
{
    // Enough to compare choices. The thresholds are fitted to the whole survey afterwards.
    private const int MostReadings = 400_000;

    // Each stretch gives no evidence while its baseline forms, which must leave most of it.
    private const int LeastBaselinesAStretch = 4;
    private const int MostBaselinesTried = 6;
    private const int UsualBaseline = 8;

    // Drift is learnt over so many memories of the baseline.
    private const int DriftMemories = 16;

    // A reading beyond so many shifts, and at least so many σ, says no more about a change at every sensor.
    private const double ClipShifts = 2;
    private const double LeastClip = 5;

    // The judgement rests on a few peaks, so a small gain is more likely luck than real. The larger shift then
    // wins, since it better withstands slopes that the survey did not show.
    private const double GainNeeded = 1.05;

    // The weight of a change at one sensor, beside one at all.
    private const double LoneWeight = 0.3;

    // Real nodes do a little worse than exact sums, so these must find a goal more often, and a smaller one.
    private const double ShareToFind = 0.95;
    private const double GoalShare = 0.9;

    private static readonly double[] Shifts = [6, 4, 3, 2, 1.5, 1];
    private static readonly double?[] LoneRatios = [8, 5, 3, 2, 1.5, 1];

    // Shifts that allow a third, a quarter and a sixth of a goal's slope.
    private static readonly double[] GoalShifts = [2.0 / 3, 0.5, 1.0 / 3];

    // Where a site leaves no room to ignore a third of the goal, less is ignored.
    private static readonly double[] IgnoredShares = [1, 0.6, 0];

    private readonly Survey _survey;
    private readonly Scales _scales;
    private readonly SettingsFile _settings;
    private readonly ChangeGoal? _goal;
    private readonly FalseAlarmBudget _budget;
    private readonly PageStatistic _statistic;

    public DetectorSearch(Survey survey, SettingsFile settings, double intervalSlots, ChangeGoal? goal)
    {
        Survey opening = survey.Opening(MostReadings / survey.NodeCount);
        var detection = new DetectionSettings(settings);
        (_survey, _scales, _settings, _goal) = (opening.WithRecurringGlitches(), new Scales(opening), settings, goal);
        _budget = new FalseAlarmBudget(intervalSlots, opening.SlotCount, detection.AlarmHoldSlots);
        _statistic = detection.Statistic;
    }

    /// <summary>
    /// Detectors that find the goal, whether it comes suddenly or slowly. Each is the quickest that ignores so much,
    /// and ignores less than the one before. None allows for drift, so a movement at the goal's rate always adds up.
    /// </summary>
    public IEnumerable<Detector> Finding(ChangeGoal goal)
    {
        (ScoreTable Table, SettingsFile Settings)[] tables = Tables(goal.OverSlots, driftMemories: 0);
        foreach (double share in IgnoredShares)
        {
            ChangeGoal? ignored = share > 0 ? goal with { Size = share * goal.Size } : null;
            Candidate[] candidates = [.. tables.AsParallel().AsOrdered()
                .SelectMany(level => MeetingGoal(level.Table, level.Settings, goal, ignored))];

            // A movement much slower than the goal's should never add up, unless the noise leaves no choice.
            if (candidates.MinBy(one => (!one.IgnoresSlowThird, one.DelaySlots)) is { } best)
            {
                yield return WithBestLoneRatio(best.Detector, best.Table, Changes(goal.OverSlots)).Detector;
            }
        }
    }

    /// <summary>The detector that finds the smallest changes that take so long, at every sensor and at one.</summary>
    public Detector MostSensitive(int riseSlots)
    {
        (ChangeShape, double)[] changes = Changes(riseSlots);
        double loneWeight = _statistic switch { PageStatistic.Sum => 0, PageStatistic.Bank => 1, _ => LoneWeight };
        return Tables(riseSlots, DriftMemories).AsParallel().AsOrdered().Select(Best).ToArray()
            .MinBy(choice => choice.Size).Detector;

        (Detector Detector, double Size) Best((ScoreTable Table, SettingsFile Settings) level)
        {
            (Detector shared, double sharedSize) = FirstOfBest(Shifts
                .Select(shift => new Detector(WithShift(level.Settings, shift, 0)))
                .DistinctBy(detector => detector.Settings.Text("shift"))
                .Select(detector => (detector, Size(detector, MainSums(level.Table, detector), _budget, changes))));
            (Detector whole, double loneSize) = WithBestLoneRatio(shared, level.Table, changes);
            return (whole, Math.Pow(sharedSize, 1 - loneWeight) * Math.Pow(loneSize, loneWeight));
        }
    }

    private static (Detector Detector, double Size) FirstOfBest(IEnumerable<(Detector, double Size)> choices)
    {
        (Detector, double Size)[] all = [.. choices];
        double least = all.Min(choice => choice.Size);
        return all.First(choice => choice.Size <= GainNeeded * least);
    }

    // In the sensors' units, as a weighted geometric mean.
    private static double Size(
        Detector detector, ExactSums sums, FalseAlarmBudget budget, (ChangeShape Shape, double Weight)[] changes)
    {
        double[] thresholds = detector.Thresholds(sums, sums.Histories(), budget);
        double[] sizes = [.. changes.Select(change => new ExactTrials(sums, change.Shape).Smallest(thresholds))];

        // Exact sums lose all of a step beyond the clip. A real node counts more of it in the next slot, or as a leap.
        double most = 2 * sizes[^1];
        return Math.Exp(changes.Zip(sizes, (change, size) => change.Weight * Math.Log(Math.Min(size, most))).Sum());
    }

    private static SettingsFile WithShift(SettingsFile level, double shift, double leastClip)
    {
        // A clip that the user has set rules out the shifts that it could hardly show.
        shift = Math.Min(shift, level.Number("clip", double.PositiveInfinity, 0, double.PositiveInfinity));
        level = level.WithDefault("shift", $"{shift:G3}");
        double clip = Math.Max(Math.Max(LeastClip, leastClip), ClipShifts * new DetectionSettings(level).Shift);
        return level.WithDefault("clip", $"{Math.Ceiling(clip)}");
    }

    // Real changes are mostly gradual. Quicker ones count for less, and keep the choice from being slow.
    private (ChangeShape Shape, double Weight)[] Changes(int riseSlots) => _goal is null
        ?
        [
            (ChangeShape.Over(1), 0.2),
            (ChangeShape.Over(Math.Min(riseSlots, 2 * UsualBaseline)), 0.3),
            (ChangeShape.Over(riseSlots), 0.5),
        ]
        : [(ChangeShape.Over(1), 0.1), (ChangeShape.Over(riseSlots), 0.9)];

    private ExactSums MainSums(ScoreTable table, Detector detector) => _statistic == PageStatistic.Bank
        ? ExactSums.Lone(table, detector.Settings)
        : ExactSums.Shared(table, detector.Settings);

    private (Detector Detector, double Size) WithBestLoneRatio(
        Detector detector, ScoreTable table, (ChangeShape, double)[] changes)
    {
        bool isHybrid = _statistic == PageStatistic.Hybrid;
        FalseAlarmBudget budget = isHybrid ? _budget.BesideSum() : _budget;
        return FirstOfBest((isHybrid ? LoneRatios : [null]).Select(ratio => (
            detector with { LoneRatio = ratio },
            Size(detector, ExactSums.Lone(table, detector.Settings, ratio), budget, changes))));
    }

    private IEnumerable<Candidate> MeetingGoal(
        ScoreTable table, SettingsFile level, ChangeGoal goal, ChangeGoal? ignored)
    {
        // A sudden change puts a reading this many σ from its baseline, and the slowest this many.
        double sudden = goal.Size / table.Scales.Select(scale => scale.Sigma).Median();
        double slowest = sudden * table.Response(ChangeShape.Over(goal.OverSlots)).Max();
        IEnumerable<SettingsFile> choices = GoalShifts.Select(share => share * slowest)
            .Concat(Shifts.Where(shift => shift < slowest))
            .Select(shift => WithShift(level, shift, sudden))
            .DistinctBy(settings => settings.Text("shift"));
        foreach (SettingsFile settings in choices)
        {
            var detector = new Detector(settings) { Ignores = ignored };
            ExactSums sums = MainSums(table, detector);
            double[] thresholds = detector.Thresholds(sums, sums.Histories(), _budget);
            List<int>?[] delays = [.. goal.Shapes.Select(shape =>
                new ExactTrials(sums, shape).Delays(GoalShare * goal.Size, thresholds, ShareToFind))];
            if (!delays.Contains(null))
            {
                bool ignoresSlowThird = new DetectionSettings(settings).Shift > 0.6 * slowest;
                double delaySlots = delays.Sum(slots => slots!.Average());
                yield return new Candidate(detector, table, ignoresSlowThird, delaySlots);
            }
        }
    }

    // Baselines double in length, up to the time that the change takes.
    private (ScoreTable Table, SettingsFile Settings)[] Tables(int riseSlots, int driftMemories)
    {
        int room = _survey.SlotCount / _survey.Stretches.Count / LeastBaselinesAStretch;
        int longest = Math.Max(UsualBaseline, Math.Min(_goal is null ? Math.Min(riseSlots, 32) : riseSlots, room));
        (ScoreTable, SettingsFile)[] tables = [.. Enumerable.Range(0, int.Log2(longest) + 1)
            .TakeLast(MostBaselinesTried)
            .Select(power => _settings.WithDefault("baseline", $"{1 << power}"))
            .DistinctBy(settings => settings.Text("baseline"))
            .AsParallel().AsOrdered()
            .SelectMany(settings => Table(settings, driftMemories))];
        return tables.Length > 0 ? tables : throw _scales.NoScale();
    }

    private (ScoreTable, SettingsFile)[] Table(SettingsFile settings, int driftMemories)
    {
        settings = settings.WithDefault("drift", $"{driftMemories * Scales.SensorOf(settings, "any").BaselineSlots}");
        return _scales.With(Scales.ForNoise(settings)) is { } measured
            ? [(new ScoreTable(_survey, settings, Scales.InRangeFor(measured, _goal)), settings)]
            : [];
    }

    private sealed record Candidate(Detector Detector, ScoreTable Table, bool IgnoresSlowThird, double DelaySlots);
}
