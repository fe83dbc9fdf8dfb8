using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Text;

namespace RcFirmware.Analysis.Recordings;

/// <summary>Thresholds that give every kind of detector the same time between false alarms.</summary>
/// <param name="HybridSum">A hybrid has two ways to fire, so each of its thresholds is for twice the time.</param>
/// <param name="Alone">By node, for that sensor with no network.</param>
public sealed record Thresholds(double Sum, double Bank, double HybridSum, double HybridLone, IReadOnlyDictionary<string, double> Alone)
{
    /// <summary>The settings, made to run that statistic.</summary>
    internal SettingsFile Apply(SettingsFile settings, PageStatistic statistic) => statistic switch
    {
        PageStatistic.Sum => settings.With("statistic", "sum").With("threshold", Sum),
        PageStatistic.Bank => settings.With("statistic", "bank").With("lone-threshold", Bank),
        _ => settings.With("statistic", "hybrid").With("threshold", HybridSum).With("lone-threshold", HybridLone),
    };

    internal Thresholds Times(double factor)
    {
        return new(Scaled(Sum), Scaled(Bank), Scaled(HybridSum), Scaled(HybridLone), Alone.ToDictionary(node => node.Key, node => Scaled(node.Value)));

        double Scaled(double threshold) => Math.Round(threshold * factor, 2);
    }
}
