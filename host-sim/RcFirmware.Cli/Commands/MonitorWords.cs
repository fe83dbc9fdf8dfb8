using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;

namespace RcFirmware.Cli.Commands;

/// <summary>Sentences that the monitor's log and its terminal view share.</summary>
internal static class MonitorWords
{
    /// <summary>Anyone who can publish chooses names, and a terminal would obey the control characters in them.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? '\uFFFD' : letter));

    public static string Describe(BrokerStatus broker) =>
        broker.Connected ? $"Connected to the broker at {broker.Address}." : $"The broker at {broker.Address} is unreachable: {broker.Problem}. Still trying.";

    public static string Describe(StoredDecision decision)
    {
        string what = decision.Decision == "change" ? $"change {decision.Direction}".TrimEnd() : decision.Decision.ToUpperInvariant();
        string first = decision.First is null ? "" : $", first at {decision.First}";
        return $"{what} in round {decision.Round}{first}";
    }

    public static string DescribeHistory(string? problem) =>
        problem is null ? "The history is being written again." : $"The history cannot be written, so decisions wait at the broker. {problem}";
}
