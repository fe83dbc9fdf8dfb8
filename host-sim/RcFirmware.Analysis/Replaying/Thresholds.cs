using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Replaying;

/// <summary>Thresholds for one quantity that give every kind of detector the same time between false alarms.</summary>
/// <param name="HybridSum">A hybrid has two ways to fire, so its thresholds are higher.</param>
/// <param name="Alone">By node, for that sensor with no network.</param>
public sealed record Thresholds(
    double Sum, double Bank, double HybridSum, double HybridLone, IReadOnlyDictionary<string, double> Alone)
{
    internal static string NameOf(PageStatistic statistic) => statistic.ToString().ToLowerInvariant();

    internal static double Rounded(double threshold) => Math.Round(threshold, 2);

    /// <summary>Infinite for a sum that the statistic does not watch.</summary>
    internal (double Shared, double Lone) Of(PageStatistic statistic) => statistic switch
    {
        PageStatistic.Sum => (Sum, double.PositiveInfinity),
        PageStatistic.Bank => (double.PositiveInfinity, Bank),
        _ => (HybridSum, HybridLone),
    };

    /// <summary>The network, set to run that statistic.</summary>
    internal NetworkPlan Apply(NetworkPlan plan, PageStatistic statistic) =>
        plan with { Settings = Apply(plan.Settings, statistic) };

    internal SettingsFile Apply(SettingsFile settings, PageStatistic statistic)
    {
        (double shared, double lone) = Of(statistic);
        settings = settings.With("statistic", NameOf(statistic));
        settings = double.IsFinite(shared) ? settings.With("threshold", Rounded(shared)) : settings;
        return double.IsFinite(lone) ? settings.With("lone-threshold", Rounded(lone)) : settings;
    }

    internal Thresholds Times(double factor) => Combine(this, (threshold, _) => threshold * factor);

    /// <summary>A node that the other lacks keeps its own.</summary>
    internal Thresholds Combine(Thresholds other, Func<double, double, double> join) => new(
        join(Sum, other.Sum),
        join(Bank, other.Bank),
        join(HybridSum, other.HybridSum),
        join(HybridLone, other.HybridLone),
        Alone.ToDictionary(
            node => node.Key,
            node => other.Alone.TryGetValue(node.Key, out double theirs) ? join(node.Value, theirs) : node.Value));
}
