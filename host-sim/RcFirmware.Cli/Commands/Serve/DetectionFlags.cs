using System.CommandLine;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;

namespace RcFirmware.Cli.Commands.Serve;

/// <summary>
/// The flags that say what the nodes detect. The boards folder holds the settings in force, which calibration changes
/// too. So such a flag is written there once, when it changes, and not again at each start.
/// </summary>
internal static class DetectionFlags
{
    private static readonly Command GoalPart = new("goal");
    private static readonly GoalFlags Goal = new(GoalPart);

    public static bool Contains(string flag) => IsGoal(flag) || (flag != "--revision" && IsKey(flag));

    /// <summary>Makes a revision of what the change says about detection. False if it says nothing.</summary>
    /// <param name="flags">The site's flags, with the change.</param>
    public static bool Write(FlagChange change, FlagValues flags, BoardsFolder boards)
    {
        if (!change.Names.Any(Contains) || !boards.Exists)
        {
            return false;
        }

        SettingsFile keys = change.Given.Only(IsKey).Names.Aggregate(
            SettingsFile.Empty, (file, flag) => file.With(KeyOf(flag), change.Given[flag] ?? "on"));
        Goal? goal = change.Names.Any(IsGoal) ? Goal.ReadAlone(flags.Only(IsGoal).ParseWith(GoalPart), keys) : null;
        using var edit = boards.Problem is null
            ? new SiteEdit(boards.Path) { NeedsRevision = true }
            : throw new InputException($"The settings cannot be changed. {boards.Problem}");
        foreach (string flag in change.Forgotten.Where(IsKey))
        {
            edit.Settings.Unset(KeyOf(flag));
        }

        edit.Settings.Overlay([.. keys.ToArray().Select(SparingOwnLimits)], []);

        // A calibration that was made for this very goal is better than what the goal alone gives.
        if (change.Names.Any(IsGoal) && (goal != edit.Settings.Basis?.Goal || change.Given.Has("--quantity")))
        {
            ChangeGoal(edit.Settings, goal, keepSlot: flags.Has("--slot") || !boards.IsBridged);
        }

        edit.Settings.RequireRunnable();
        string changed = string.Join(", ", change.Names.Where(Contains).Select(KeyOf));
        edit.Save(goal is null ? $"Changed {changed}" : BoardSite.NoteOn(goal));
        return true;
    }

    /// <param name="keepSlot">A bridge's slot is only how often it looks at reports, so a goal may choose it.</param>
    private static void ChangeGoal(SiteSettings settings, Goal? goal, bool keepSlot)
    {
        if (goal is not null)
        {
            if (!keepSlot)
            {
                settings.Unset("slot");
            }

            settings.Pursue(goal);
        }
        else if (settings.Basis?.Goal is not null)
        {
            settings.Restore(FittedKeys.Without(SettingsFile.Of([.. settings.Changeable])).ToArray(), basis: null);
        }
    }

    // As a flag, a limit would also replace those that single nodes have, such as a freezer's.
    private static Setting SparingOwnLimits(Setting flag) =>
        Limit.IsKey(flag.Key) ? new Setting(flag.Key, null, flag.Value, "The new limits") : flag;

    private static bool IsGoal(string flag) => Goal.All.Any(option => option.Name == flag);

    private static bool IsKey(string flag) => SettingsMessage.MayChange(KeyOf(flag));

    private static string KeyOf(string flag) => flag.TrimStart('-');
}
