using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Analysis.Replaying;

/// <summary>Thresholds for one quantity that give every kind of detector the same time between false alarms.</summary>
/// <param name="HybridLone">Lone sums beside the network's have few of the false alarms, so it is higher.</param>
/// <param name="Alone">By node, for that sensor with no network.</param>
public sealed record Thresholds(
    double Sum, double Bank, double HybridSum, double HybridLone, IReadOnlyDictionary<string, double> Alone)
{
    internal static string NameOf(PageStatistic statistic) => statistic.ToString().ToLowerInvariant();

    internal static double Rounded(double threshold) => Math.Round(threshold, 2);

    /// <summary>Infinite for a sum that the statistic does not watch.</summary>
    private (double Shared, double Lone) Of(PageStatistic statistic) => statistic switch
    {
        PageStatistic.Sum => (Sum, double.PositiveInfinity),
        PageStatistic.Bank => (double.PositiveInfinity, Bank),
        _ => (HybridSum, HybridLone),
    };

    internal SettingsFile Apply(SettingsFile settings, PageStatistic statistic)
    {
        (double shared, double lone) = Of(statistic);
        settings = settings.With("statistic", NameOf(statistic));
        settings = double.IsFinite(shared) ? settings.With("threshold", Rounded(shared)) : settings;
        return double.IsFinite(lone) ? settings.With("lone-threshold", Rounded(lone)) : settings;
    }
}
