using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Tuning;

/// <summary>What a calibration must know of the running nodes.</summary>
internal static class NetworkFacts
{
    // Links have worse days than the one on which they are measured.
    private const double LeastLoss = 0.1;
    private const double MostLoss = 0.6;

    /// <summary>The share of frames to expect to be lost.</summary>
    public static double Loss(NodeStatus[] nodes)
    {
        double? worst = nodes.Where(node => node.Current).Max(MeanLoss);
        return Math.Round(Math.Clamp(worst ?? 0, LeastLoss, MostLoss), 2);

        static double? MeanLoss(NodeStatus node) => node.State!.Neighbours.Average(link => link.Loss);
    }

    /// <summary>That of the oldest firmware. A board that has never reported may have the oldest of all.</summary>
    public static int SettingsLevel(SiteState site, NodeStatus[] nodes) => nodes
        .Where(node => site.Boards.Contains(node.Name))
        .Select(SettingsLevel)
        .DefaultIfEmpty(KnownKeys.FirstLevel)
        .Min();

    public static int SettingsLevel(NodeStatus node) =>
        (int)Math.Clamp(node.State?.SettingsLevel ?? KnownKeys.FirstLevel, KnownKeys.FirstLevel, int.MaxValue);
}
