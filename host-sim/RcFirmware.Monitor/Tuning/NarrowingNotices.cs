using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Notifying;
using RcFirmware.Monitor.Status;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>
/// Sends one notice when nodes take settings that watch for less than before. That may be meant, so it is no problem.
/// </summary>
internal sealed class NarrowingNotices(Watcher watcher, BoardSite boards)
{
    private int? _running;

    /// <summary>The first call notes the revision that the nodes last reported, even to an earlier monitor.</summary>
    public void Review(SiteState site)
    {
        NodeStatus[] nodes = watcher.Nodes(site.Network);
        int? reported = (int?)nodes.Select(node => node.State?.Revision).Where(number => number <= site.Revision).Max();
        int before = _running ??= reported ?? site.Revision;
        if (reported is not int taken || taken <= before)
        {
            return;
        }

        _running = taken;
        if (boards.Revision(before) is null || boards.Revision(taken) is not { } revision)
        {
            return;
        }

        // Nodes that lose their threshold to a survey are a listed problem, which has its own notice.
        (SettingsFile from, SettingsFile to) = (boards.Read(before), boards.Read(taken));
        bool lostThreshold = FittedKeys.HasThreshold(from) && !FittedKeys.HasThreshold(to);
        bool isListed = lostThreshold && revision.Survey && nodes.Any(node => node.HasDetected);
        if (!isListed && SettingsChange.Between(from, to).Stops is { } stops)
        {
            string title = $"Less is detected in {site.Network}";
            string message = $"The nodes have taken revision {taken}. {stops}";
            watcher.Notifier.Queue(Notice.Info(site.Network, title, message, watcher.Now));
        }
    }
}
