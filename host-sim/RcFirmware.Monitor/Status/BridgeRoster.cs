using System.Buffers;
using RcFirmware.Desktop.Messages;
using RcFirmware.Live.Bridge;

namespace RcFirmware.Monitor.Status;

/// <param name="LastReport">When the sensor itself last measured. Its node goes on publishing meanwhile.</param>
/// <param name="OfflineBy">The topic that says that it, or its gateway, is offline.</param>
internal sealed record SensorStatus(string Node, string Topic, DateTimeOffset? LastReport, string? OfflineBy);

/// <param name="Notes">What the bridge heard and did not use, and how to use it.</param>
internal sealed record BridgeStatus(string Network, IReadOnlyList<SensorStatus> Sensors, IReadOnlyList<Note> Notes)
{
    /// <inheritdoc cref="BridgeReport.RefusedTopics"/>
    public IReadOnlyList<string> RefusedTopics { get; init; } = [];
}

/// <summary>The latest report of each network's bridge. Safe from any thread.</summary>
internal sealed class BridgeRoster
{
    // A bridge reports every few seconds. One that has stopped shows in its nodes.
    private static readonly TimeSpan ForgottenAfter = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestAge = TimeSpan.FromDays(100 * 365);

    private readonly Lock _guard = new();
    private readonly SortedDictionary<string, (BridgeReport Report, Moment Heard)> _reports =
        new(StringComparer.Ordinal);

    /// <summary>False if the message is no bridge's report.</summary>
    public bool TryHear(string topic, ReadOnlySequence<byte> payload, Moment now)
    {
        if (!topic.StartsWith(BridgeReport.Root, StringComparison.Ordinal)
            || BridgeReport.Parse(payload.ToArray()) is not { } report)
        {
            return false;
        }

        string network = Uri.UnescapeDataString(topic[BridgeReport.Root.Length..]);
        lock (_guard)
        {
            if (_reports.Count < Roster.MaxNetworks || _reports.ContainsKey(network))
            {
                _reports[network] = (report, now);
            }
        }

        return true;
    }

    public BridgeStatus[] Status(Moment now)
    {
        lock (_guard)
        {
            string[] silent = [.. _reports.Keys.Where(network => now.Since(_reports[network].Heard) > ForgottenAfter)];
            Array.ForEach(silent, network => _reports.Remove(network));
            return [.. _reports.Select(entry =>
                StatusOf(entry.Key, entry.Value.Report, now.WallOf(entry.Value.Heard.Steady)))];
        }
    }

    private static BridgeStatus StatusOf(string network, BridgeReport report, DateTimeOffset heard)
    {
        DateTimeOffset? Before(double? seconds) =>
            seconds >= 0 && seconds < LongestAge.TotalSeconds ? heard.AddSeconds(-seconds.Value) : null;
        IEnumerable<SensorStatus> sensors = report.Sensors.Select(sensor =>
            new SensorStatus(sensor.Node, sensor.Topic, Before(sensor.ReportAgeSeconds), sensor.OfflineBy));
        return new BridgeStatus(network, [.. sensors], report.Notes) { RefusedTopics = report.RefusedTopics };
    }
}
