using RcFirmware.Cli.Commands.Node;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Bridge;

namespace RcFirmware.Cli.Commands.Bridge;

/// <summary>A bridge whose flags have been checked, and which has yet to start.</summary>
internal sealed record BridgePlan(BridgeOptions Options, BridgeSite Site, string StateFolder)
{
    public LiveBridge Start(NodeLog log)
    {
        log.Write(DateTime.UtcNow, $"Network {Site.Sample.Node.Network} {NodeLog.Activity(Site.Sample)}, "
            + $"with a node for each sensor that publishes on {string.Join(" or ", Options.Topics)}.");
        if (Site.HasNewFolder)
        {
            log.Write(DateTime.UtcNow, "There was no boards folder, so one was made from the flags. "
                + "If this site has run before, its calibration is lost: restore the folder from a backup.");
        }

        if (Site.Basis is { Origin: SettingsOrigin.Goal, Goal: { } goal })
        {
            log.Write(DateTime.UtcNow, GoalFlags.Promise(goal));
        }

        return new LiveBridge(Options, Site, StateFolder);
    }
}
