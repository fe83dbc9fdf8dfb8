using RcFirmware.Desktop.Text;

namespace RcFirmware.Monitor.History;

/// <summary>History as lines of CSV, each made when it is asked for.</summary>
internal static class CsvExport
{
    /// <summary>The long table that <c>rcnet calibrate</c> reads.</summary>
    public static IEnumerable<string> Readings(IEnumerable<StoredReading> readings) =>
        CsvText.Lines(["time", "node", "value"], readings.Select(reading => new object?[] { MonitorJson.Iso(reading.Time), reading.Node, reading.Value }));

    public static IEnumerable<string> Decisions(IEnumerable<StoredDecision> decisions) => CsvText.Lines(
        ["time", "network", "round", "decision", "direction", "first", "first_id", "statistic", "reports", "reported_by", "late", "id"],
        decisions.Select(decision => new object?[]
        {
            MonitorJson.Iso(decision.Time), decision.Network, decision.Round, decision.Decision, decision.Direction, decision.First, decision.FirstId,
            decision.Statistic, decision.ReportedBy.Count, string.Join(" | ", decision.ReportedBy), decision.Late, decision.Id,
        }));
}
