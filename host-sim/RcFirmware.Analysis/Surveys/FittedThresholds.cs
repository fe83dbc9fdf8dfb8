using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Analysis.Surveys;

/// <summary>A threshold for each of the network's sums and for each lone sum, and how settings express them.</summary>
/// <param name="PlainLone">
/// The one lone threshold that is safe with no <c>lone-shift</c> and no factors, as on a board of release 0.2.
/// </param>
internal sealed record FittedThresholds(
    ExactSums SharedSums, double[] Shared, ExactSums LoneSums, double[] Lone, double PlainLone)
{
    /// <summary>The settings' <c>threshold</c>. The other direction's factor brings it down.</summary>
    public double Highest => Thresholds.Rounded(Shared.Max());

    public FittedThresholds Times(double factor) => this with
    {
        Shared = [.. Shared.Select(threshold => factor * threshold)],
        Lone = [.. Lone.Select(threshold => factor * threshold)],
        PlainLone = factor * PlainLone,
    };

    public SettingsFile ApplyTo(SettingsFile settings)
    {
        var detection = new DetectionSettings(settings);
        List<Setting> fitted = [];
        if (detection.Statistic != PageStatistic.Bank)
        {
            Add("threshold", null, Highest);
            foreach ((ExactSums.Sum sum, double threshold) in SharedSums.Sums.Zip(Shared))
            {
                if (threshold < Shared.Max())
                {
                    AddFactor($"{WordFor(sum.Way)}-factor", null, threshold / Highest);
                }
            }
        }

        if (detection.Statistic != PageStatistic.Sum)
        {
            Add("lone-threshold", null, Thresholds.Rounded(PlainLone));
            if (LoneSums.LoneRatio is double ratio)
            {
                Add("lone-shift", null, ratio * detection.Shift);
            }

            foreach (var way in LoneSums.Sums.Zip(Lone).GroupBy(pair => pair.First.Way))
            {
                AddLoneFactors($"lone-{WordFor(way.Key)}-factor", [.. way]);
            }
        }

        return SettingsFile.Of([.. settings.ToArray(), .. fitted]);

        // A sensor that the survey did not show gets the highest.
        void AddLoneFactors(string key, (ExactSums.Sum Sum, double Threshold)[] sensors)
        {
            AddFactor(key, null, sensors.Max(sensor => sensor.Threshold) / PlainLone);
            foreach ((ExactSums.Sum sum, double threshold) in sensors)
            {
                if (LoneSums.Table.Scales[sum.Nodes[0]] is { Varies: true } scale)
                {
                    AddFactor(key, scale.Node, threshold / PlainLone);
                }
            }
        }

        void AddFactor(string key, string? node, double factor) => fitted.Add(Fitted(key, node, $"{factor:G3}"));

        void Add(string key, string? node, double value) => fitted.Add(Fitted(key, node, SettingsText.Number(value)));
    }

    public static Setting Fitted(string key, string? node, string value) =>
        new(key, node, value, "the calibrated settings");

    private static string WordFor(Direction way) => way == Direction.Up ? "rise" : "fall";
}
