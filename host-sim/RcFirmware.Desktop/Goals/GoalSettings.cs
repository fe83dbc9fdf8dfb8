using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Desktop.Goals;

/// <summary>
/// Settings that find a stated change with no survey. For a change D over w slots, the network alarms when its
/// sensors' smoothed mean has moved by D / 2 beyond an allowed slope of D / 3w.
/// </summary>
public static class GoalSettings
{
    // A sudden change still takes a few slots to reach every sensor.
    private const int SuddenSlots = 8;

    // Smoothing over an eighth of the change hardly delays it. A longer baseline would delay the start.
    private const double BaselineShare = 1.0 / 8;
    private const int LongestBaseline = 8;

    // Beyond this many slots to a baseline, a slot's allowance would be lost in the sums' rounding.
    private const double MostSlotsPerBaseline = 500;

    private const int LeastStuckSlots = 300;

    private static readonly int[] UsualSlotSeconds = [1, 2, 5, 10];

    /// <summary>About 60 readings to a change, and at most 10 s apart so that nodes are ready within minutes.</summary>
    public static TimeSpan SlotFor(Goal goal)
    {
        const double LeastReadings = 60;
        const double MostReadings = 1000;
        int usual = UsualSlotSeconds.LastOrDefault(seconds => seconds * LeastReadings <= goal.Over.TotalSeconds, 1);
        return TimeSpan.FromSeconds(Math.Max(usual, Math.Floor(goal.Over.TotalSeconds / MostReadings)));
    }

    /// <summary>For sensors of unknown resolution: a coarse one repeats itself for hours.</summary>
    public static int StuckSlots(TimeSpan slot) => Math.Max(LeastStuckSlots, (int)(TimeSpan.FromDays(1) / slot));

    /// <summary>With the quantities that the goal names, if it names any.</summary>
    public static SettingsFile WithQuantities(Goal goal, SettingsFile site) =>
        goal.Named.Length > 0 ? site.With("quantity", string.Join(',', goal.Named)) : site;

    /// <summary>The site's settings, with the goal's in place of any calibration.</summary>
    /// <param name="nodes">How many the network has. Null where they come and go.</param>
    public static SettingsFile For(Goal goal, SettingsFile site, int? nodes)
    {
        SettingsFile settings = WithQuantities(goal, FittedKeys.Without(site))
            .WithDefault("slot", Durations.Write(SlotFor(goal)));
        var detection = new DetectionSettings(settings);
        if (detection.Task != NodeTask.Page || detection.Model != ChangeModel.Mean)
        {
            throw new InputException("--smallest-change is for task = page, looking for a change of level.");
        }

        var slot = TimeSpan.FromMilliseconds(detection.SlotMs);
        int overSlots = goal.Over > TimeSpan.Zero ? goal.OverSlots(slot) : SuddenSlots;
        var gossip = GossipChoice.For(slot, nodes);
        (string Key, string Value)[] chosen =
        [
            ("sigma", Sigmas(goal, Quantities.In(settings))),
            .. Detector(overSlots, nodes ?? 1),
            ("exchange-rate", $"{gossip.ExchangeRate}"),
            ("settling", SettingsText.Number(gossip.Settling)),
            ("stuck-slots", $"{StuckSlots(slot)}"),
        ];
        IEnumerable<Setting> added = chosen.Where(pair => settings.Text(pair.Key) is null)
            .Select(pair => new Setting(pair.Key, null, pair.Value, "the settings for the stated change"));
        return SettingsFile.Of([.. settings.ToArray(), .. added]);
    }

    // Sigma is D / 3, so that a reading counts in full up to the size of the change.
    private static string Sigmas(Goal goal, Quantity[] quantities)
    {
        return goal.Named.Length > 1
            ? string.Join(',', quantities.Select(quantity => $"{Quantities.NameOf(quantity)}:{Sigma(quantity)}"))
            : Sigma(quantities[0]);

        string Sigma(Quantity quantity) => SettingsText.Number(goal.SizeOf(quantity)!.Value / 3);
    }

    // A score is B times the baseline's step over sigma, and each node adds shift × (score − shift / 2) to the sum.
    private static (string Key, string Value)[] Detector(int overSlots, int nodes)
    {
        const double RiseSigmas = 1.5;
        double baseline = Math.Max(
            Math.Clamp(Math.Round(overSlots * BaselineShare), 1, LongestBaseline),
            Math.Ceiling(overSlots / MostSlotsPerBaseline));
        double shift = 2 * baseline / overSlots;
        return
        [
            ("baseline", SettingsText.Number(baseline)),
            ("shift", SettingsText.Number(shift)),
            ("threshold", SettingsText.Number(nodes * shift * baseline * RiseSigmas)),
        ];
    }
}
