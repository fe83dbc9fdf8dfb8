using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Notifying;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>
/// Sends one notice when nodes take settings that watch for less than before. That may be meant, so it is no problem.
/// </summary>
internal sealed class NarrowingNotices(Watcher watcher)
{
    private SiteState? _running;

    public void Review(SiteState site)
    {
        SiteState before = _running ??= site;
        if (site.Revision == before.Revision
            || !watcher.Nodes(site.Network).Any(node => node.State?.Revision == site.Revision))
        {
            return;
        }

        _running = site;

        // Nodes that only survey are a listed problem, which has its own notice.
        bool isListed = site.Survey && !FittedKeys.HasThreshold(site.Settings);
        if (!isListed && SettingsChange.Between(before.Settings, site.Settings).Stops is { } stops)
        {
            string title = $"Less is detected in {site.Network}";
            string message = $"The nodes have taken revision {site.Revision}. {stops}";
            watcher.Notifier.Queue(Notice.Info(site.Network, title, message, watcher.Now));
        }
    }
}
