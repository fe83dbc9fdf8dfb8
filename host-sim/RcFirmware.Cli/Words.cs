using RcFirmware.Core.Decisions;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;

namespace RcFirmware.Cli;

/// <summary>Words and sentences that several commands share.</summary>
internal static class Words
{
    /// <summary>
    /// Anyone who can publish chooses names, and a terminal would obey the control characters in them.
    /// </summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? '\uFFFD' : letter));

    /// <summary>As in a decision's MQTT payload.</summary>
    public static string Decision(Outcome outcome) =>
        outcome switch { Outcome.H0 => "h0", Outcome.H1 => "h1", _ => "change" };

    /// <inheritdoc cref="Decision"/>
    public static string? Direction(Outcome outcome) =>
        outcome switch { Outcome.ChangeUp => "up", Outcome.ChangeDown => "down", _ => null };

    /// <param name="problem">Null when connected.</param>
    public static string DescribeBroker(string address, string? problem) =>
        problem is null
            ? $"Connected to the broker at {address}."
            : $"The broker at {address} is unreachable: {problem}. Still trying.";

    public static string Describe(BrokerStatus broker) => DescribeBroker(broker.Address, broker.Problem);

    public static string Describe(StoredDecision decision)
    {
        string what = decision.Decision == "change"
            ? $"change {decision.Direction}".TrimEnd()
            : decision.Decision.ToUpperInvariant();
        string first = decision.First is null ? "" : $", first at {decision.First}";
        return $"{what} in round {decision.Round}{first}";
    }

    public static string DescribeHistory(string? problem) =>
        problem is null
            ? "The history is being written again."
            : $"The history cannot be written, so decisions wait at the broker. {problem}";
}
