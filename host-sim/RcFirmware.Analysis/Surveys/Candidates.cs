using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Analysis.Surveys;

/// <summary>The front ends that tuning may choose from. Whatever the user has set is kept.</summary>
internal sealed class Candidates
{
    private const int MostReadings = 500_000;
    private const double LeastClip = 5;

    private readonly SettingsFile _settings;
    private readonly Scales _scales;
    private readonly double _intervalSlots;

    public Candidates(Survey survey, SettingsFile settings, double intervalSlots)
    {
        Survey opening = survey.Opening(MostReadings / survey.NodeCount);
        (_settings, _scales, _intervalSlots) = (settings, new Scales(opening), intervalSlots);
        Survey = opening.WithHabits();
    }

    public Survey Survey { get; }

    /// <summary>Gives the factor by which to multiply the sensors' measured noise.</summary>
    public Func<SensorScale[], double> SigmaFactor { get; init; } = _ => 1;

    /// <summary>A reading beyond this says no more about a change of this size.</summary>
    public static double ClipFor(double shift) => Math.Max(LeastClip, 3 * shift);

    /// <summary>
    /// Noise is measured at the usual shift and clip, so that it does not depend on the choice of either.
    /// </summary>
    public static SensorScale[]? Measure(Scales scales, SettingsFile settings) =>
        scales.With(settings.With("shift", 1).With("clip", LeastClip).With("leap", 1e9));

    /// <summary>Judges every combination, in the order given, with the sum before the hybrid.</summary>
    /// <param name="driftMemories">In memories of the baseline.</param>
    /// <param name="shifts">For a baseline and the sensors' scales about it.</param>
    public T[] Try<T>(
        IEnumerable<int> baselines,
        int[] driftMemories,
        Func<int, SensorScale[], IEnumerable<(double Shift, double Clip)>> shifts,
        Func<FrontEnd, PageStatistic, T> judge)
    {
        IEnumerable<SettingsFile> levels =
            from withBaseline in Vary(_settings, "baseline", baselines)
            from withDrift in Vary(
                withBaseline, "drift", driftMemories.Select(memories => memories * BaselineOf(withBaseline)))
            select withDrift;
        T[] judged = [.. levels.AsParallel().AsOrdered()
            .SelectMany(level => FrontEnds(level, shifts))
            .SelectMany(frontEnd => Statistics().Select(statistic => judge(frontEnd, statistic)))];
        return judged.Length > 0 ? judged : throw _scales.NoScale();
    }

    private static int BaselineOf(SettingsFile settings) => Scales.SensorOf(settings, "any").BaselineSlots;

    private static IEnumerable<SettingsFile> Vary(SettingsFile settings, string key, IEnumerable<int> values) =>
        settings.Text(key) is null ? values.Distinct().Select(value => settings.With(key, value)) : [settings];

    private IEnumerable<FrontEnd> FrontEnds(
        SettingsFile level, Func<int, SensorScale[], IEnumerable<(double Shift, double Clip)>> shifts)
    {
        if (Measure(_scales, level) is not { } measured)
        {
            return [];
        }

        double factor = SigmaFactor(measured);
        SensorScale[] scales = [.. measured.Select(scale => scale with { Sigma = factor * scale.Sigma })];
        (double Shift, double Clip)[] pairs = [.. shifts(BaselineOf(level), scales)];
        if (level.Text("shift") is not null)
        {
            double shift = new DetectionSettings(level).Shift;
            pairs = [(shift, Math.Max(pairs[0].Clip, ClipFor(shift)))];
        }

        // A clip that the user has set rules out the shifts that it could hardly show.
        double mostShift = level.Number("clip", double.PositiveInfinity, 0, double.PositiveInfinity);
        return pairs.Select(pair => pair with { Shift = Math.Min(pair.Shift, mostShift) }).Distinct()
            .Select(pair => level.WithDefault("shift", $"{pair.Shift:0.##}").WithDefault("clip", $"{pair.Clip:0.#}"))
            .Select(settings => new FrontEnd(Survey, settings, scales, _intervalSlots));
    }

    private PageStatistic[] Statistics() => _settings.Text("statistic") is null && Survey.NodeCount > 1
        ? [PageStatistic.Sum, PageStatistic.Hybrid]
        : [new DetectionSettings(_settings).Statistic];
}
