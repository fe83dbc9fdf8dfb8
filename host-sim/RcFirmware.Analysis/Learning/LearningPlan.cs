using RcFirmware.Desktop.Goals;

namespace RcFirmware.Analysis.Learning;

/// <summary>What a user has asked learning for.</summary>
/// <param name="Goal">Null for the smallest change that the site allows.</param>
public sealed record LearningPlan(TimeSpan FalseAlarmEvery, Goal? Goal)
{
    /// <summary>The times of the alarms that were marked false, in UTC.</summary>
    public IReadOnlyList<(DateTime From, DateTime To)> FalseAlarms { get; init; } = [];

    /// <summary>That of the oldest firmware among the nodes. By default they know every key.</summary>
    public int SettingsLevel { get; init; } = int.MaxValue;

    public LearningSchedule Schedule => new(FalseAlarmEvery);

    public bool IsMarkedFalse(DateTime time) => FalseAlarms.Any(alarm => alarm.From <= time && time <= alarm.To);

    /// <summary>The length of the changes by which settings are judged. With no goal it is about 15 minutes.</summary>
    public int OverSlots(TimeSpan slot) =>
        Goal?.OverSlots(slot) ?? (int)Math.Clamp(Math.Round(TimeSpan.FromMinutes(15) / slot), 3, 150);
}
