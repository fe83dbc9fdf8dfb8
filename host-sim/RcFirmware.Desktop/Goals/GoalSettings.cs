using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Desktop.Goals;

/// <summary>
/// Settings that find a stated change with no survey. For a change D over w slots, the network alarms when its
/// sensors' smoothed mean has moved by 0.38 D beyond an allowed slope of D / 3w.
/// </summary>
public static class GoalSettings
{
    // These are in units of D. A fire at one sensor of twenty hardly moves the mean, so each also watches its own.
    private const double Rise = 0.38;
    private const double LoneRise = 5;
    private const double Clip = 2;
    private const double Leap = 5;

    // A sudden change still takes a few slots to reach every sensor.
    private const int SuddenSlots = 8;

    // Smoothing over a sixth of the change hardly delays it. But nodes are blind while a baseline forms.
    private const double BaselineShare = 1.0 / 6;
    private const double LongestBaselineSeconds = 180;

    // With more, the clip would be beyond its key's range.
    private const double MostSlotsPerBaseline = 160;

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

    /// <summary>With the quantities that the goal names, if it names any, and those that limits name.</summary>
    public static SettingsFile WithQuantities(Goal goal, SettingsFile site)
    {
        IEnumerable<string> limited = site.ToArray()
            .Where(setting => Limit.IsKey(setting.Key) && setting.Value.Contains(':'))
            .SelectMany(setting => setting.Value.Split(','))
            .Select(item => item.Split(':')[0].Trim().ToLowerInvariant());
        return goal.Named.Length > 0 ? site.With("quantity", string.Join(',', goal.Named.Union(limited))) : site;
    }

    /// <summary>The site's settings, with the goal's in place of any calibration.</summary>
    /// <param name="nodes">How many there are. Null where they come and go, which older firmware cannot follow.</param>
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
        double baseline = Math.Max(
            Math.Round(Math.Min(overSlots * BaselineShare, LongestBaselineSeconds / slot.TotalSeconds)),
            Math.Ceiling(overSlots / MostSlotsPerBaseline));
        var gossip = GossipChoice.For(slot, nodes);

        // A steady slope holds a reading B slots' worth from its baseline. Sigma is that distance at the allowed slope.
        // So with a shift of 2 a node adds 2 × (score − 1) to a sum, and a rise of D beyond the slope adds 6w.
        double sigmasPerChange = 3 * overSlots / baseline;
        double evidencePerChange = 6.0 * overSlots;
        Quantity[] quantities = Quantities.In(settings);
        (string Key, string Value)[] chosen =
        [
            ("sigma", ByQuantity(size => size / sigmasPerChange)),
            ("baseline", SettingsText.Number(baseline)),
            ("shift", "2"),
            ("clip", SettingsText.Number(Clip * sigmasPerChange)),
            ("leap", SettingsText.Number(Leap * sigmasPerChange)),
            ("statistic", "hybrid"),
            ("threshold", ByQuantity(_ => Rise * evidencePerChange * (nodes ?? 1))),
            ("lone-threshold", ByQuantity(_ => LoneRise * evidencePerChange)),
            .. nodes is null ? [("threshold-per-node", "on")] : Array.Empty<(string, string)>(),
            ("exchange-rate", $"{gossip.ExchangeRate}"),
            ("settling", SettingsText.Number(gossip.Settling)),
            ("stuck-slots", $"{StuckSlots(slot)}"),
        ];
        IEnumerable<Setting> added = chosen.Where(pair => settings.Text(pair.Key) is null)
            .Select(pair => new Setting(pair.Key, null, pair.Value, "the settings for the stated change"));
        return SettingsFile.Of([.. settings.ToArray(), .. added]);

        // A quantity that has only a limit gets no value.
        string ByQuantity(Func<double, double> ofSize) => string.Join(
            ',',
            from quantity in quantities
            where goal.SizeOf(quantity) is not null
            let value = SettingsText.Number(ofSize(goal.SizeOf(quantity)!.Value))
            select quantities.Length > 1 ? $"{Quantities.NameOf(quantity)}:{value}" : value);
    }
}
