using Microsoft.Data.Sqlite;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Status;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Tuning;

/// <summary>How far a board has come with the folder's revision.</summary>
internal enum Progress
{
    Running,
    Waiting,

    /// <summary>It will find the settings at the broker when it returns.</summary>
    Away,
    Refused,

    /// <summary>It takes settings by USB alone.</summary>
    NeedsUsb,
}

internal sealed record BoardProgress(string Name, long? Revision, Progress Progress, string? Reason);

/// <summary>All that the page's Calibrate view shows.</summary>
/// <param name="Detected">The quantities that the boards detect on.</param>
/// <param name="Recorded">Those that the quiet readings have.</param>
internal sealed record TuningStatus(
    string Network,
    double SlotSeconds,
    bool Calibrated,
    IReadOnlyList<string> Detected,
    IReadOnlyList<string> Recorded,
    Survey? Survey,
    IReadOnlyList<QuietEntry> Quiet,
    CalibrationState? Calibration,
    int Revision,
    IReadOnlyList<SiteRevision> Revisions,
    IReadOnlyList<BoardProgress> Boards,
    string? PublishProblem)
{
    /// <summary>What applying the calibration would change, once it is ready.</summary>
    public SettingsChange? Change { get; init; }

    /// <summary>Whether the monitor calibrates by itself, and is not paused.</summary>
    public bool Learning { get; init; }

    public static TuningStatus Of(Tuner tuner, Watcher watcher)
    {
        SiteState site = tuner.Site.Read();
        TimeSpan slot = Tuner.SlotOf(site);
        NodeStatus[] nodes = watcher.Nodes(site.Network);
        using SqliteConnection history = watcher.History.OpenReader();
        List<QuietEntry> quiet = new QuietTime(history, site.Network, slot, watcher.Now).Entries();
        return new TuningStatus(
            site.Network,
            slot.TotalSeconds,
            Calibrated: FittedKeys.HasThreshold(site.Settings),
            Tuner.QuantitiesOf(site),
            CsvExport.QuantitiesIn(history, site.Network, [.. quiet.SelectMany(entry => entry.Extracts)]),
            Surveys.Of(history, site.Network).LastOrDefault(),
            quiet,
            tuner.Calibration,
            site.Revision,
            tuner.Site.History(),
            [.. site.Boards.Select(board => ProgressOf(board, site, nodes.FirstOrDefault(node => node.Name == board)))],
            tuner.Publisher.Problem)
        {
            Change = tuner.ChangeByCalibration(site),
            Learning = tuner.Learning?.Status(site) is { Paused: false },
        };
    }

    private static BoardProgress ProgressOf(string board, SiteState site, NodeStatus? node)
    {
        Progress progress = node switch
        {
            not { Current: true } => Progress.Away,
            _ when (node.State!.Revision ?? 0) == site.Revision => Progress.Running,
            { State.RemoteSettings: not true } => Progress.NeedsUsb,
            { State: { RefusedReason: not null, RefusedRevision: 0 } } => Progress.Refused,
            _ when node.State.RefusedRevision >= site.Revision || node.State.Revision > site.Revision =>
                Progress.Refused,
            _ => Progress.Waiting,
        };
        string? reason = progress == Progress.Refused ? node?.State?.RefusedReason ?? "it runs a newer revision" : null;
        return new BoardProgress(board, node?.State?.Revision, progress, reason);
    }
}
