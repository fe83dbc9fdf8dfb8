using RcFirmware.Desktop.Goals;

namespace RcFirmware.Analysis.Learning;

/// <summary>What a user has asked learning for.</summary>
/// <param name="Goal">Null for the smallest change that the site allows.</param>
public sealed record LearningPlan(TimeSpan FalseAlarmEvery, Goal? Goal)
{
    public FalseAlarms FalseAlarms { get; init; } = FalseAlarms.None;

    /// <summary>That of the oldest firmware among the nodes. By default they know every key.</summary>
    public int SettingsLevel { get; init; } = int.MaxValue;

    public LearningSchedule Schedule => new(FalseAlarmEvery);

    /// <summary>The length of the changes by which settings are judged. With no goal it is about 15 minutes.</summary>
    public int OverSlots(TimeSpan slot) =>
        Goal?.OverSlots(slot) ?? (int)Math.Clamp(Math.Round(TimeSpan.FromMinutes(15) / slot), 3, 150);
}
