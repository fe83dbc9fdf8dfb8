using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;

namespace RcFirmware.Live.Boards;

/// <summary>Chooses the lines about limits that go into one board's settings.</summary>
internal static class BoardLimits
{
    /// <summary>
    /// Unlike other keys, a board's own limit keeps its name and the common line stays beside it: an own limit has
    /// an alarm of its own, and may be for only some quantities. A board that is exempt gets no line, so that
    /// one of release 0.2 takes its settings.
    /// </summary>
    /// <param name="ranked">The board's own settings and then the common ones.</param>
    public static IEnumerable<Setting> Of(string board, IReadOnlyList<Setting> ranked, IEnumerable<Setting> all)
    {
        Setting[] limits =
        [
            .. ranked.Where(setting => Limit.IsKey(setting.Key))
                .DistinctBy(setting => (setting.Key, setting.Node is null))
                .GroupBy(setting => setting.Key)
                .SelectMany(lines => lines.TakeWhile(IsSet))
                .Select(line => line.Node is null ? line : new Setting(line.Key, board, line.Value, line.Place)),
        ];

        // A node with nothing to detect refuses to start, unless it sees that it is to raise another's alarm.
        var file = SettingsFile.Of([.. ranked]);
        bool isIdle = limits.Length == 0 && !FittedKeys.HasThreshold(file) && !file.Switch("survey", false);
        return isIdle ? AnothersLimit(board, all) : limits;
    }

    private static bool IsSet(Setting limit) => !limit.Value.Equals(Limit.None, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<Setting> AnothersLimit(string board, IEnumerable<Setting> all) =>
        all.FirstOrDefault(setting => Limit.IsKey(setting.Key) && IsSet(setting)) switch
        {
            null => [],
            { Node: null } common => [common, new Setting(common.Key, board, Limit.None, common.Place)],
            Setting named => [named],
        };
}
