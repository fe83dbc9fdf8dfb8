using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;
using static RcFirmware.Monitor.Phrases;

namespace RcFirmware.Monitor.Tuning;

/// <summary>Finds where the settings in a boards folder promise more than the network can keep.</summary>
internal static class SettingsProblems
{
    /// <param name="learning">Null unless the monitor was told to learn.</param>
    /// <param name="publishFailure">Why the last attempt to publish the settings failed, if it did.</param>
    public static IEnumerable<Problem> Of(
        SiteState site, IReadOnlyList<NodeStatus> nodes, LearningStatus? learning, string? publishFailure)
    {
        if (publishFailure is not null && !nodes.All(node => node.State?.Revision >= site.Revision))
        {
            string text = $"{publishFailure.TrimEnd('.')}. The nodes go on with their old settings, "
                + $"and the monitor keeps trying to send revision {site.Revision}.";
            yield return new Problem(ProblemKind.UnsentSettings, [], text);
        }

        if (learning?.Shortfall is { } shortfall)
        {
            yield return new Problem(ProblemKind.GoalNotMet, [], shortfall);
        }

        if (site.Mismatch is { } mismatch)
        {
            yield return new Problem(ProblemKind.StaleCalibration, [], mismatch);
        }

        string[] joined =
            [.. nodes.Where(node => node.Current && IsUncalibrated(site, node)).Select(node => node.Name)];
        if (joined.Length > 0)
        {
            string advice = learning is { Paused: false, Problem: null }
                ? "Learning takes a sensor in when it has an hour of its readings."
                : "Survey and calibrate again, or start the monitor with --learn.";
            string text = $"{Subject(joined, "was", "were")} not there when the threshold was chosen, "
                + $"so there may be more false alarms, or missed changes. {advice}";
            yield return new Problem(ProblemKind.Uncalibrated, joined, text);
        }

        if (learning?.Problem is { } cause)
        {
            string text = $"{cause.TrimEnd('.')}. The settings stay as they are until that is mended.";
            yield return new Problem(ProblemKind.NotLearning, [], text);
        }
    }

    // A node that the folder does not list was set up by other means.
    private static bool IsUncalibrated(SiteState site, NodeStatus node) => FittedKeys.HasThreshold(site.Settings)
        && (site.Uncalibrated.Contains(node.Name)
            || (site.Basis?.Nodes is [_, ..] known && !site.Boards.Union(known).Contains(node.Name)));
}
