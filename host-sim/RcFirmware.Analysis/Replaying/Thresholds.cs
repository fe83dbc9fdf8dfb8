using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Replaying;

/// <summary>Thresholds that give every kind of detector the same time between false alarms.</summary>
/// <param name="HybridSum">A hybrid has two ways to fire, so each of its thresholds is for twice the time.</param>
/// <param name="Alone">By node, for that sensor with no network.</param>
public sealed record Thresholds(double Sum, double Bank, double HybridSum, double HybridLone, IReadOnlyDictionary<string, double> Alone)
{
    /// <summary>The network, set to run that statistic.</summary>
    internal NetworkPlan Apply(NetworkPlan plan, PageStatistic statistic)
    {
        plan = plan with { Settings = plan.Settings.With("statistic", NameOf(statistic)) };
        return statistic switch
        {
            PageStatistic.Sum => plan.With("threshold", Sum),
            PageStatistic.Bank => plan.With("lone-threshold", Bank),
            _ => plan.With("threshold", HybridSum).With("lone-threshold", HybridLone),
        };
    }

    internal static string NameOf(PageStatistic statistic) => statistic.ToString().ToLowerInvariant();

    internal Thresholds Times(double factor)
    {
        return new(Scaled(Sum), Scaled(Bank), Scaled(HybridSum), Scaled(HybridLone), Alone.ToDictionary(node => node.Key, node => Scaled(node.Value)));

        double Scaled(double threshold) => Math.Round(threshold * factor, 2);
    }
}
