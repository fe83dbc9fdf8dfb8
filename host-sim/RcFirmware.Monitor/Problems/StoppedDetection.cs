using RcFirmware.Desktop.Text;
using RcFirmware.Monitor.Status;
using static RcFirmware.Monitor.Phrases;

namespace RcFirmware.Monitor.Problems;

/// <summary>Finds nodes that could once raise alarms, and now cannot. A new network has stopped nothing.</summary>
internal static class StoppedDetection
{
    public static IEnumerable<Problem> Find(NodeStatus[] current)
    {
        NodeStatus[] onceReady = [.. current.Where(node => node.HasDetected)];
        string[] unarmed = [.. onceReady.Where(HasNoThreshold).Select(node => node.Name)];
        if (unarmed.Length > 0)
        {
            string text = $"{Subject(unarmed, "has", "have")} new settings with no threshold, so a change raises no "
                + "alarm there. Go back to a revision that detects, or calibrate and apply.";
            yield return new Problem(ProblemKind.NotDetecting, unarmed, text);
        }
        else if (onceReady.Length > 0 && current.All(node => node.State!.IsStarting))
        {
            string text = "Every node is learning its baseline again, and until it has, only a very large change "
                + $"raises an alarm.{TimeLeft(current)}";
            yield return new Problem(ProblemKind.NotDetecting, [], text);
        }
    }

    // A state with no task was made up from a survey reading. A node that does not survey has other work, by choice.
    private static bool HasNoThreshold(NodeStatus node) =>
        node.State is { Task: not null, Threshold: null, Survey: not false };

    private static string TimeLeft(NodeStatus[] current) => string.Concat(current
        .SelectMany(node => node.State!.ReadyInSeconds ?? new Dictionary<string, double>())
        .GroupBy(left => left.Key, (quantity, all) => (Quantity: quantity, Seconds: all.Max(left => left.Value)))
        .Where(left => left.Seconds > 0)
        .Select(left => $" {(left.Quantity == "other" ? "That" : $"For {left.Quantity}, that")} takes "
            + $"{Durations.Describe(TimeSpan.FromSeconds(Math.Ceiling(left.Seconds)))} more."));
}
