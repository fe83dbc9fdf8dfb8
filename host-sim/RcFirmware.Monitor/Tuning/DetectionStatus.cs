using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;

namespace RcFirmware.Monitor.Tuning;

/// <summary>What the settings in force can be relied on for.</summary>
/// <param name="Origin">Null while they have no threshold.</param>
/// <param name="Goal">The change that they were chosen for, in words.</param>
/// <param name="Changed">The revision in force, whose note says why it was made.</param>
/// <param name="Learning">Null unless the monitor was told to learn.</param>
internal sealed record DetectionStatus(
    string Network,
    SettingsOrigin? Origin,
    string? Goal,
    double? FalseAlarmSeconds,
    SiteRevision? Changed,
    LearningStatus? Learning)
{
    public static DetectionStatus Of(Tuner tuner)
    {
        SiteState site = tuner.Site.Read();
        return new DetectionStatus(
            site.Network,
            FittedKeys.HasThreshold(site.Settings) ? site.Basis?.Origin ?? SettingsOrigin.Unknown : null,
            site.Basis?.Goal?.Describe(),
            site.Basis?.FalseAlarmEvery?.TotalSeconds,
            tuner.Site.Revision(site.Revision),
            tuner.Learning?.Status(site));
    }
}
