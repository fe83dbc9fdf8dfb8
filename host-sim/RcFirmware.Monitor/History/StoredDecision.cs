using System.Text.Json.Serialization;

namespace RcFirmware.Monitor.History;

/// <summary>One network decision, however many nodes reported it.</summary>
/// <param name="Time">The earliest time that any report puts it at.</param>
/// <param name="Late">It may have waited at the broker, and so have been taken before <paramref name="Time"/>.</param>
internal sealed record StoredDecision(
    string Network,
    string Id,
    long Round,
    string Decision,
    string? Direction,
    string? First,
    long? FirstId,
    double? Statistic,
    DateTimeOffset Time,
    bool Late,
    IReadOnlyList<string> ReportedBy)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? Quantity { get; init; }

    /// <summary>It reports a much larger change during a standing alarm.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Larger { get; init; }

    /// <summary>The limit that the first node's reading passed. Null for a change.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double? Limit { get; init; }

    /// <summary>Its message never came, and it was pieced together from the nodes' states.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Recovered { get; init; }
}

/// <summary>A decision as one node told it.</summary>
/// <param name="Change">How far that node's own reading had moved.</param>
/// <param name="Split">The network was in parts, each of which decides for itself.</param>
internal sealed record Report(StoredDecision Decision, double? Change = null, bool Split = false);
